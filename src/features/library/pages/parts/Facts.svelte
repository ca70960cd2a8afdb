<script lang="ts">
  import { formatBytes } from '../../../../shared/lib/bytes.ts';
  import Time from '../../../../shared/ui/Time.svelte';
  import type { Asset } from '../../../assets/schemas.ts';

  let { asset }: { asset: Asset } = $props();

  const { metadata, original } = $derived(asset);
  const isImage = $derived(metadata.format === 'webp');
  const facts: [string, string | false | undefined][] = $derived([
    ['Path', asset.path],
    [isImage ? 'Original' : 'File', `${original.mimeType}, ${formatBytes(original.size)}`],
    ['Published', isImage && `WebP, ${metadata.width} × ${metadata.height}, ${formatBytes(asset.size)}`],
    ['Tags', asset.tags.join(', ')],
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
    font-size: 0.875rem;
  }

  dd {
    overflow-wrap: anywhere;
  }
</style>
