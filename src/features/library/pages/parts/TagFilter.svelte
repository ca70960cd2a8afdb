<script lang="ts">
  import Field from '../../../../shared/ui/Field.svelte';
  import { TagSuggestions } from './tag-suggestions.svelte.ts';
  import { currentProps } from './view.ts';

  let { onchoose }: { onchoose(tag: string | undefined): void } = $props();

  const MAX_OFFERED = 8;
  const suggestions = new TagSuggestions(currentProps().bucket);

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    onchoose(suggestions.typed.trim());
  }
</script>

<form onsubmit={submit}><Field label="Tag" autocomplete="off" bind:value={suggestions.typed} /></form>
<div>
  {#each suggestions.items.slice(0, MAX_OFFERED) as tag (tag)}
    <button type="button" class="option" onclick={() => onchoose(tag)}>{tag}</button>
  {/each}
  <button type="button" class="option muted" onclick={() => onchoose(undefined)}>Any tag</button>
</div>
