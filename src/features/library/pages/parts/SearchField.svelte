<script lang="ts">
  import { untrack } from 'svelte';
  import { show } from './view.ts';

  let { words = '', place }: { words?: string; place: string } = $props();

  const TYPING_MS = 200;

  let input: HTMLInputElement | undefined = $state();
  let typed = $state(untrack(() => words));
  let timer: ReturnType<typeof setTimeout> | undefined;

  $effect(() => () => clearTimeout(timer));

  // The URL's words replace the field's, unless the person is still typing.
  $effect(() => {
    const inUrl = words;
    if (document.activeElement !== input) typed = inUrl;
  });

  function search(): void {
    clearTimeout(timer);
    // The first search gets a history entry, so that Back returns to the folder.
    timer = setTimeout(() => show({ q: typed }, Boolean(words)), TYPING_MS);
  }
</script>

<search>
  <input
    class="input"
    type="search"
    maxlength="400"
    placeholder="Search in {place}"
    aria-label="Search files"
    bind:this={input}
    bind:value={typed}
    oninput={search}
  >
</search>

<style>
  search {
    flex: 0 1 18rem;
  }

  @media (width < 64rem) {
    search {
      flex-basis: 100%;
      order: 1;
    }
  }
</style>
