<!-- @component The dialog that a menu has opened. Each is loaded when it is first needed. -->
<script lang="ts">
  import { loadPart } from './load-part.ts';
  import { dialogs } from './menus.svelte.ts';

  function onclose(): void {
    dialogs.open = undefined;
  }

  $effect(() => onclose);
</script>

{#each dialogs.open ? [dialogs.open] : [] as open (open)}
  {#if open.kind === 'move'}
    {#await loadPart(import('./MoveDialog.svelte'), onclose) then MoveDialog}
      <MoveDialog title={open.title} accepts={open.accepts} move={open.move} {onclose} />
    {/await}
  {:else if open.kind === 'tags'}
    {#await loadPart(import('./TagsDialog.svelte'), onclose) then TagsDialog}
      <TagsDialog files={open.files} {onclose} />
    {/await}
  {:else if open.kind === 'product'}
    {#await loadPart(import('./ProductDialog.svelte'), onclose) then ProductDialog}
      <ProductDialog files={open.files} {onclose} />
    {/await}
  {:else if open.kind === 'share'}
    {#await loadPart(import('../../../../shared/ui/share/ShareDialog.svelte'), onclose) then ShareDialog}
      <ShareDialog target={open.target} {onclose} />
    {/await}
  {/if}
{/each}
