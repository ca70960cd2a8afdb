<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { untrack } from 'svelte';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import Row from '../../../shared/ui/admin/Row.svelte';
  import { remove } from '../../../shared/ui/admin/remove.ts';
  import type { Preset } from '../schemas.ts';
  import PresetDialog from './parts/PresetDialog.svelte';
  import { describeTransform } from './parts/words.ts';

  let { presets, sampleId: newestId }: { presets: Preset[]; sampleId?: string } = $props();

  let editing: Preset | 'new' | undefined = $state.raw();
  let sampleId = $state(untrack(() => newestId));
</script>

<AdminPage
  title="Image presets"
  lead="A preset is a named size and look that any picture can be shown or downloaded in."
>
  {#snippet actions()}
    <button type="button" class="button primary" onclick={() => (editing = 'new')}>
      <Plus size={17} />New preset
    </button>
  {/snippet}
  <ul class="plain-list card rows">
    {#each presets as preset (preset.name)}
      {@const { name } = preset}
      <Row
        {name}
        badge={preset.isBuiltIn && 'Built in'}
        facts={describeTransform(preset.transform)}
        actions={{
          'Preview and edit': () => (editing = preset),
          Delete: () =>
            remove(`/api/presets/${name}`, name, 'Links that use this preset stop showing a picture.'),
        }}
      />
    {:else}
      <li class="muted">There is no preset yet. Make one for each place where your pictures appear.</li>
    {/each}
  </ul>
  <details class="small muted">
    <summary>For developers</summary>
    <p>Add <code>?preset=NAME</code> to any picture's URL. It needs no signature.</p>
  </details>
</AdminPage>

{#if editing}
  <PresetDialog
    preset={editing === 'new' ? undefined : editing}
    taken={presets.map(({ name }) => name)}
    bind:sampleId
    onclose={() => (editing = undefined)}
  />
{/if}
