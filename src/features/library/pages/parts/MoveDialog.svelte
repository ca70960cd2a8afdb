<!-- @component Picks a folder by browsing or searching, and can make a new one on the way. -->
<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import FolderIcon from '@lucide/svelte/icons/folder';
  import FolderPlus from '@lucide/svelte/icons/folder-plus';
  import { flushSync } from 'svelte';
  import type { Page } from '../../../../shared/api/page.ts';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import Field from '../../../../shared/ui/Field.svelte';
  import { attempt, change, describeError } from '../../../../shared/ui/feedback.svelte.ts';
  import type { Crumb } from '../../page-props.ts';
  import type { Folder } from '../../schemas.ts';
  import { requirePlainName } from './actions.ts';
  import {
    containingFolder,
    createFolder,
    fetchFolders,
    findNamesake,
    folderLabel,
  } from './folder-actions.ts';
  import { currentProps } from './view.ts';

  interface Props {
    title: string;
    accepts(path: string): boolean;
    move(path: string): Promise<void>;
    onclose(): void;
  }

  let { title, accepts, move, onclose }: Props = $props();

  const TYPING_MS = 150;
  const { bucket, trail: startTrail } = currentProps();
  const home = startTrail[0]?.path ?? '';
  const id = $props.id();

  let trail: Crumb[] = $state(startTrail);
  let typed = $state('');
  let folders: Page<Folder> | undefined = $state.raw();
  let error = $state('');
  const path = $derived(trail.at(-1)?.path ?? home);
  const words = $derived(typed.trim());
  const query = $derived(words ? { bucket, path: home, q: words } : { bucket, path });
  const isNewName = $derived(
    words && folders?.items.every((folder) => folder.path.toLowerCase() !== `${path}${words}/`.toLowerCase()),
  );

  $effect(() => {
    const request = new AbortController();
    const wanted = query;
    folders = undefined;
    error = '';
    const load = (): Promise<unknown> =>
      fetchFolders(wanted, request.signal).then(
        (page) => (folders = page),
        (cause) => {
          if (!request.signal.aborted) error = describeError(cause);
        },
      );
    const timer = setTimeout(load, words ? TYPING_MS : 0);
    return () => {
      clearTimeout(timer);
      request.abort();
    };
  });

  function browse(next: Crumb[]): void {
    trail = next;
    typed = '';
    // The button that was pressed is about to disappear.
    document.getElementById(id)?.focus();
  }

  function enter(folder: Folder): void {
    const names = containingFolder(folder).slice(home.length).split('/').slice(0, -1);
    const above = names.map((name, index) => {
      const ancestor = `${home}${names.slice(0, index + 1).join('/')}/`;
      return trail.find((crumb) => crumb.path === ancestor) ?? { bucket, path: ancestor, name };
    });
    browse([...trail.slice(0, 1), ...above, { bucket, path: folder.path, name: folderLabel(folder) }]);
  }

  async function create(): Promise<void> {
    const name = requirePlainName(words);
    enter((await findNamesake(path, name)) ?? (await createFolder(path + name)));
  }

  async function showMore({ items, nextCursor }: Page<Folder>): Promise<void> {
    const next = await fetchFolders({ ...query, cursor: nextCursor ?? undefined });
    if (folders?.items === items) folders = { ...next, items: [...items, ...next.items] };
  }

  function finish(): void {
    const [run, destination] = [move, path];
    flushSync(onclose);
    change(() => run(destination));
  }
</script>

<Dialog {title} {onclose}>
  <!-- biome-ignore lint/a11y/noAutofocus: this is the one field of a modal dialog -->
  <Field label="Find or create a folder" autofocus autocomplete="off" maxlength={255} bind:value={typed} />
  <nav {id} tabindex="-1" aria-label="Destination">
    {#each trail as crumb, index (crumb.path)}
      {#if index > 0}
        <ChevronRight size={14} />
      {/if}
      <button
        type="button"
        class="option"
        aria-current={crumb.path === path ? 'true' : undefined}
        onclick={() => browse(trail.slice(0, index + 1))}
      >
        <span class="truncate">{crumb.name}</span>
      </button>
    {/each}
  </nav>
  <div class="choices">
    {#if error}
      <p class="notice error" role="alert">{error}</p>
    {:else if !folders}
      <p class="muted">Loading…</p>
    {:else}
      {@const page = folders}
      {#each page.items as folder (folder.path)}
        <button type="button" class="option" onclick={() => enter(folder)}>
          <FolderIcon size={18} />
          <span class="grow truncate">{folderLabel(folder)}</span>
          {#if words}
            <span class="small muted truncate">{containingFolder(folder).slice(home.length, -1)}</span>
          {/if}
          <ChevronRight size={16} />
        </button>
      {:else}
        <p class="muted">
          {words ? 'No folder has that name.' : 'No folders here. Type a name to create one.'}
        </p>
      {/each}
      {#if page.nextCursor}
        <button type="button" class="option" onclick={() => attempt(() => showMore(page))}>Show more</button>
      {/if}
      {#if isNewName}
        <button type="button" class="option" onclick={() => attempt(create)}>
          <FolderPlus size={18} /><span class="truncate">Create “{words}” in {trail.at(-1)?.name}</span>
        </button>
      {/if}
    {/if}
  </div>
  <div class="row end">
    <button type="button" class="button primary" disabled={Boolean(words) || !accepts(path)} onclick={finish}>
      Move here
    </button>
  </div>
</Dialog>

<style>
  nav {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    margin-block: -0.4rem;
    outline: none;
  }

  nav .option {
    width: auto;
    max-width: 12rem;
  }

  [aria-current] {
    font-weight: 650;
  }

  .choices {
    height: min(16rem, 40dvh);
    padding: 0.3rem;
    overflow-y: auto;
    border: 1px solid var(--line);
    border-radius: var(--radius);
  }

  .choices p {
    padding: 0.5rem 0.6rem;
  }
</style>
