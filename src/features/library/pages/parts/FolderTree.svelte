<script lang="ts">
  import ContextMenu from '../../../../shared/ui/controls/ContextMenu.svelte';
  import type { Crumb, LibraryProps } from '../../page-props.ts';
  import type { Folder } from '../../schemas.ts';
  import { folderActions } from './menus.svelte.ts';
  import TreeBranch from './TreeBranch.svelte';

  let { library }: { library: LibraryProps } = $props();

  let menu: ContextMenu | undefined = $state();
</script>

{#snippet branch(crumb: Crumb, folder?: Folder)}
  <TreeBranch
    {crumb}
    {folder}
    {library}
    {branch}
    onmenu={(event, chosen) => menu?.open(event, folderActions(chosen))}
  />
{/snippet}

<ul class="plain-list" aria-label="Folder tree">
  {#each library.roots as crumb (crumb.bucket)}
    {@render branch(crumb)}
  {/each}
</ul>
<ContextMenu bind:this={menu} />

<style>
  ul {
    margin: 0.125rem 0 0.5rem 0.4rem;
  }
</style>
