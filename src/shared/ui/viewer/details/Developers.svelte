<script lang="ts">
  import type { Asset } from '../../../../client/api.ts';
  import { formatBytes } from '../../../lib/bytes.ts';
  import CopyField from '../../CopyField.svelte';
  import { type DraftField, drafts } from '../drafts.svelte.ts';
  import DraftText from './DraftText.svelte';
  import Section from './Section.svelte';
  import TransformLab from './TransformLab.svelte';

  let { asset }: { asset: Asset } = $props();

  const FIELD: DraftField = 'customMetadata';
  const { metadata, original } = $derived(asset);
  const draft = $derived(drafts.find(asset.id, FIELD));
</script>

<CopyField label="ID" action="Copy ID" value={asset.id} />
<CopyField label="Address of the file" action="Copy address" value={asset.url} />
<p class="small muted">
  {#if !asset.isPublic}
    This address works for 15 to 30 minutes, as the file is private.
  {/if}
  Original: {original.mimeType}, {formatBytes(original.size)}.
  {#if metadata.format === 'webp'}
    Published: WebP, {metadata.width} × {metadata.height}, {formatBytes(asset.size)}.
  {/if}
</p>
<DraftText
  label="Custom metadata, as JSON"
  isLong
  value={String(draft?.value ?? JSON.stringify(asset.customMetadata))}
  error={draft?.error}
  oninput={(text) => drafts.set(asset, FIELD, text)}
/>
{#if metadata.format === 'webp'}
  <Section title="Try a transform"><TransformLab {asset} /></Section>
{/if}
