<!-- @component Shows a picture through a transform, a moment after either changes. -->
<script lang="ts">
  import { formatSize } from '../../../../shared/lib/bytes.ts';
  import { call } from '../../../../shared/ui/api.ts';
  import { describeError } from '../../../../shared/ui/feedback.svelte.ts';
  import type { Transform } from '../../../_core/images/schemas.ts';
  import type { SignedUrl } from '../../../delivery/schemas.ts';

  let { assetId, transform }: { assetId: string; transform: Transform } = $props();

  const TYPING_MS = 300;

  let result: { url: string; size: number } | undefined = $state.raw();
  let [width, height] = $state([0, 0]);
  let failure = $state('');
  let isBusy = $state(true);

  async function render(id: string, wanted: Transform, signal: AbortSignal): Promise<void> {
    try {
      const { url } = await call<SignedUrl>('POST', `/api/assets/${id}/sign`, { transform: wanted }, signal);
      const response = await fetch(url, { signal });
      if (!response.ok) throw new Error((await response.json()).detail);
      const blob = await response.blob();
      result = { url: URL.createObjectURL(blob), size: blob.size };
      failure = '';
    } catch (error) {
      if (signal.aborted) return;
      failure = describeError(error);
    }
    isBusy = false;
  }

  $effect(() => {
    const controller = new AbortController();
    const timer = setTimeout(render, TYPING_MS, assetId, transform, controller.signal);
    isBusy = true;
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  });

  $effect(() => {
    const url = result?.url;
    return () => url && URL.revokeObjectURL(url);
  });
</script>

<figure class="stack" aria-busy={isBusy}>
  <div class="stage">
    {#if result}
      <img src={result.url} alt="Preview" bind:naturalWidth={width} bind:naturalHeight={height}>
    {/if}
  </div>
  <figcaption class={failure ? 'notice error' : 'small muted'} aria-live="polite">
    {failure || (result ? `${width} × ${height} pixels, ${formatSize(result.size)}` : 'Making the preview…')}
  </figcaption>
</figure>

<style>
  figure {
    gap: 0.5rem;
  }

  .stage {
    display: flex;
    align-items: center;
    justify-content: center;
    height: min(22rem, 40dvh);
    padding: 0.75rem;
    border-radius: var(--radius);
    background: var(--sunken);
  }

  img {
    max-width: 100%;
    max-height: 100%;
  }

  [aria-busy="true"] img {
    opacity: 0.6;
  }
</style>
