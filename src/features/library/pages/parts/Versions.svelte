<script lang="ts">
  import { transfer } from '../../../../client/transfer.ts';
  import { formatBytes } from '../../../../shared/lib/bytes.ts';
  import { call } from '../../../../shared/ui/api.ts';
  import { change } from '../../../../shared/ui/feedback.svelte.ts';
  import Time from '../../../../shared/ui/Time.svelte';
  import FilePicker from '../../../../shared/ui/upload/FilePicker.svelte';
  import type { Asset } from '../../../assets/schemas.ts';
  import type { Version } from '../../../contents/schemas.ts';
  import Fetched from './Fetched.svelte';

  let { asset }: { asset: Asset } = $props();

  const path = $derived(`/api/assets/${asset.id}`);
  let progress: number | undefined = $state();

  async function send(method: string, route: string, [body]: File[]): Promise<void> {
    if (!body) return;
    const onProgress = (sent: number): void => {
      progress = sent / (body.size || 1);
    };
    progress = 0;
    await change(() =>
      transfer({
        method,
        url: `${path}/${route}?filename=${encodeURIComponent(body.name)}`,
        body,
        onProgress,
      }),
    );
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
        <a href="{version.url}&download=1">Version {version.version}</a>, {formatBytes(version.size)}<br>
        <span class="muted">until <Time value={version.replacedAt} /></span>
      </p>
      <button
        type="button"
        class="button"
        aria-label="Restore version {version.version}"
        onclick={() => change(() => call('POST', `${path}/versions/${version.id}/restore`))}
      >
        Restore
      </button>
    </div>
  {/snippet}
</Fetched>
