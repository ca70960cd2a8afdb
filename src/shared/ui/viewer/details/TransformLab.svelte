<script lang="ts">
  import type { Asset, Favicons, SignedUrl } from '../../../../client/api.ts';
  import { formatBytes } from '../../../lib/bytes.ts';
  import { call } from '../../api.ts';
  import CopyField from '../../CopyField.svelte';
  import Field from '../../Field.svelte';
  import { attempt, describeError } from '../../feedback.svelte.ts';

  let { asset }: { asset: Asset } = $props();

  const TYPING_MS = 250;
  const controls: { name: string; label: string; choices?: string[]; hint?: string }[] = [
    { name: 'w', label: 'Width' },
    { name: 'h', label: 'Height' },
    { name: 'dpr', label: 'Pixel ratio', choices: ['2', '3'] },
    { name: 'fit', label: 'Fit', choices: ['cover', 'contain', 'inside', 'fill'] },
    { name: 'crop', label: 'Crop', hint: 'x,y,w,h or smart' },
    { name: 'rotate', label: 'Rotate', choices: ['90', '180', '270'] },
    { name: 'flip', label: 'Flip', choices: ['horizontal', 'vertical', 'both'] },
    { name: 'blur', label: 'Blur', hint: '0.3 to 100' },
    { name: 'sharpen', label: 'Sharpen', hint: '0.1 to 10' },
    { name: 'greyscale', label: 'Greyscale', choices: ['true'] },
    { name: 'background', label: 'Background', hint: 'ffffff' },
    { name: 'q', label: 'Quality', hint: '1 to 100' },
    { name: 'format', label: 'Format', choices: ['webp', 'avif', 'jpeg', 'png', 'auto'] },
  ];

  const values: Record<string, string> = $state({
    ...Object.fromEntries(controls.map(({ name }) => [name, ''])),
    w: '400',
    h: '400',
  });
  let result: { url: string; summary: string } | undefined = $state();
  let failure = $state('');
  let isBusy = $state(false);

  // Text, so that a refresh which changes none of it does not try again.
  const request = $derived(
    JSON.stringify({
      transform: Object.fromEntries(
        Object.entries(values).flatMap(([name, value]) => (value.trim() ? [[name, value.trim()]] : [])),
      ),
      permanent: asset.isPublic,
      focalPoint: asset.focalPoint,
      picture: [asset.version, asset.edit],
    }),
  );

  async function tryOut(signal: AbortSignal): Promise<void> {
    const { transform, permanent } = JSON.parse(request);
    isBusy = true;
    try {
      const { url } = await call<SignedUrl>(
        'POST',
        `/api/assets/${asset.id}/sign`,
        { transform, permanent },
        signal,
      );
      const response = await fetch(url, { signal, headers: { accept: 'image/avif,image/webp' } });
      if (!response.ok) throw new Error((await response.json()).detail);
      const blob = await response.blob();
      const { width, height } = await createImageBitmap(blob);
      if (signal.aborted) return;
      result = { url, summary: `${width} × ${height}, ${blob.type}, ${formatBytes(blob.size)}` };
      failure = '';
    } catch (error) {
      if (signal.aborted) return;
      failure = describeError(error);
    }
    isBusy = false;
  }

  $effect(() => {
    if (!request) return;
    const controller = new AbortController();
    const timer = setTimeout(() => tryOut(controller.signal), TYPING_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  });

  async function saveFavicons(): Promise<void> {
    location.assign((await call<Favicons>('POST', `/api/assets/${asset.id}/favicons`)).zipUrl);
  }
</script>

<div class="stack">
  <div class="controls small">
    {#each controls as { name, label, choices, hint } (name)}
      {#if choices}
        <label class="field">
          <span>{label}</span>
          <select class="input" {name} bind:value={values[name]}>
            <option value="">default</option>
            {#each choices as choice (choice)}
              <option>{choice}</option>
            {/each}
          </select>
        </label>
      {:else}
        <Field {label} {name} placeholder={hint} autocomplete="off" bind:value={values[name]} />
      {/if}
    {/each}
  </div>
  {#if failure}
    <p class="notice error" role="alert">{failure}</p>
  {:else if result}
    <img src={result.url} alt="The result of the transform" class:stale={isBusy}>
    <p class="small muted" role="status">
      {result.summary}.
      {asset.isPublic
        ? 'The URL lasts while the file is public.'
        : 'The URL expires, as the file is private.'}
    </p>
    <CopyField label="URL of the transform" action="Copy URL" value={result.url} />
  {:else}
    <p class="muted" role="status">Working…</p>
  {/if}
  <div class="row">
    <button type="button" class="button" onclick={() => attempt(saveFavicons)}>
      Download as favicon set
    </button>
  </div>
</div>

<style>
  .controls {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(7.5rem, 1fr));
    gap: 0.6rem;
  }

  img {
    justify-self: center;
    max-width: 100%;
    max-height: 20rem;
    background: repeating-conic-gradient(var(--sunken) 0 25%, transparent 0 50%) 0 0 / 1rem 1rem;
  }

  .stale {
    opacity: 0.5;
  }
</style>
