<!-- @component Shares a file, a selection or a folder, and lists the links that it already has. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import type { Asset, NewShare, Share } from '../../../client/api.ts';
  import { toQueryString } from '../../../client/connection.ts';
  import type { Page } from '../../api/page.ts';
  import { call } from '../api.ts';
  import Dialog from '../Dialog.svelte';
  import { attempt, toast } from '../feedback.svelte.ts';
  import PublicLink from './PublicLink.svelte';
  import ShareForm from './ShareForm.svelte';
  import ShareLink from './ShareLink.svelte';

  interface Props {
    target: { assets: Asset[] } | { bucket?: string; folder: string };
    onclose(): void;
  }

  let { target, onclose }: Props = $props();

  const assets = $derived('assets' in target ? target.assets : []);
  const folder = $derived('folder' in target ? { bucket: target.bucket, folder: target.folder } : undefined);
  const file = $derived(assets.length === 1 ? assets[0] : undefined);
  const name = $derived(
    folder
      ? (folder.folder.split('/').findLast(Boolean) ?? 'all files')
      : (file?.name ?? `${assets.length} files`),
  );

  let shares: Share[] = $state([]);
  let heading: HTMLElement | undefined = $state();

  /** A selection is chosen anew each time, so its earlier links are only on the page of all links. */
  async function load(): Promise<void> {
    const path = folder
      ? `/api/shares${toQueryString({ ...folder, limit: 200 })}`
      : file && `/api/assets/${file.id}/shares`;
    if (path) shares = (await call<Page<Share>>('GET', path)).items;
  }

  async function create(options: NewShare): Promise<void> {
    const share = await (file
      ? call<Share>('POST', `/api/assets/${file.id}/shares`, options)
      : call<Share>('POST', '/api/shares', {
          ...options,
          ...(folder ?? { ids: assets.map(({ id }) => id) }),
        }));
    shares = [share, ...shares];
    try {
      await navigator.clipboard.writeText(share.url);
      toast('The link is copied.');
    } catch {
      // A browser may refuse to copy once the click is over, and always does on plain HTTP.
      toast('The link is ready. Use "Copy link" to copy it.');
    }
  }

  function forget({ id }: Share): void {
    shares = shares.filter((share) => share.id !== id);
    heading?.focus();
  }

  onMount(() => void attempt(load));
</script>

<Dialog title="Share {name}" width="34rem" {onclose}>
  {#each shares as share (share.id)}
    <ShareLink {share} onrevoke={() => forget(share)} />
  {/each}
  <div>
    <h3 tabindex="-1" bind:this={heading}>New link</h3>
    <p class="small muted">
      Anyone with the link can open it, without an account.
      {folder ? 'It covers the folders inside, and files that are added later.' : ''}
      <a href="/shares">See all shared links</a>
    </p>
  </div>
  <ShareForm isFolder={folder !== undefined} hasCopies={!file || file.metadata.format === 'webp'} {create} />
  {#if file}
    <PublicLink asset={file} />
  {/if}
</Dialog>
