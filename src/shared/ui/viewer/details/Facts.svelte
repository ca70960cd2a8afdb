<script lang="ts">
  import type { Asset } from '../../../../client/api.ts';
  import { formatSize } from '../../../lib/bytes.ts';
  import { fileExtension } from '../../../lib/names.ts';
  import Time from '../../Time.svelte';

  let { asset }: { asset: Asset } = $props();

  const { metadata, original } = $derived(asset);
  const extension = $derived(fileExtension(asset.name).toUpperCase());
  const size = $derived(original.width ? original : metadata);
  const facts: [string, string | false | undefined][] = $derived([
    ['Folder', asset.path.slice(0, -asset.name.length).split('/').filter(Boolean).join(' › ')],
    ['File', [extension, formatSize(original.size)].filter(Boolean).join(', ')],
    ['Dimensions', size.width !== undefined && `${size.width} × ${size.height}`],
    ['Edited', asset.edit !== null && 'Yes. The original is kept.'],
    ['Locked', asset.isLocked && 'It cannot be changed or deleted.'],
    ['Creator', metadata.creator],
    ['Copyright', metadata.copyright],
    [
      'Downloads',
      `${asset.downloadCount}${asset.lastAccessedAt ? `, last on ${asset.lastAccessedAt.slice(0, 10)}` : ''}`,
    ],
    ['Taken', metadata.takenAt?.slice(0, 16).replace('T', ' ')],
    ['Camera', metadata.camera],
    ['Frames', metadata.frames?.toString()],
    ['Pages', metadata.pages?.toString()],
    [
      'Duration',
      metadata.duration !== undefined &&
        `${Math.floor(metadata.duration / 60)}:${String(Math.floor(metadata.duration % 60)).padStart(2, '0')}`,
    ],
  ]);
</script>

<dl>
  {#each facts.filter(([, value]) => value) as [label, value] (label)}
    <dt class="muted">{label}</dt>
    <dd>{value}</dd>
  {/each}
  <dt class="muted">Uploaded</dt>
  <dd><Time value={asset.createdAt} /></dd>
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 0.35rem 1rem;
    font-size: var(--small);
  }

  dd {
    overflow-wrap: anywhere;
  }
</style>
