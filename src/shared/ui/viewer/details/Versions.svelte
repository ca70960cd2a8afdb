<script lang="ts">
  import type { Asset, Version } from '../../../../client/api.ts';
  import { transfer } from '../../../../client/transfer.ts';
  import { formatSize } from '../../../lib/bytes.ts';
  import { call } from '../../api.ts';
  import { attempt } from '../../feedback.svelte.ts';
  import Time from '../../Time.svelte';
  import FilePicker from '../../upload/FilePicker.svelte';
  import Fetched from './Fetched.svelte';

  let { asset, onchange }: { asset: Asset; onchange(asset: Asset): void } = $props();

  const path = $derived(`/api/assets/${asset.id}`);
  let progress: number | undefined = $state();

  async function send(method: string, route: string, [body]: File[]): Promise<void> {
    if (!body) return;
    const onProgress = (sent: number): void => {
      progress = sent / (body.size || 1);
    };
    progress = 0;
    const assetPath = path;
    await attempt(async () => {
      const url = `${assetPath}/${route}?filename=${encodeURIComponent(body.name)}`;
      await transfer({ method, url, body, onProgress });
      onchange(await call<Asset>('GET', assetPath));
    });
    progress = undefined;
  }
</script>

{#if progress === undefined}
  <div class="row">
    <FilePicker multiple={false} onfiles={(files) => send('PUT', 'content', files)}
      >Replace content</FilePicker
    >
    {#if !asset.variants.md}
      <FilePicker multiple={false} onfiles={(files) => send('POST', 'append', files)}>Append</FilePicker>
      <FilePicker multiple={false} onfiles={(files) => send('POST', 'prepend', files)}>Prepend</FilePicker>
    {/if}
  </div>
{:else}
  <progress value={progress} aria-label="Progress of the new content"></progress>
{/if}
<Fetched
  path="{path}/versions"
  revision={asset.version}
  empty="No earlier versions. The last 20 are kept for 30 days."
>
  {#snippet row(version: Version)}
    <div class="row small">
      <p class="grow">
        <a href="{version.url}&download=1">Version {version.version}</a>, {formatSize(version.size)}<br>
        <span class="muted">until <Time value={version.replacedAt} /></span>
      </p>
      <button
        type="button"
        class="button"
        aria-label="Restore version {version.version}"
        onclick={() =>
          attempt(() => call<Asset>('POST', `${path}/versions/${version.id}/restore`).then(onchange))}
      >
        Restore
      </button>
    </div>
  {/snippet}
</Fetched>
