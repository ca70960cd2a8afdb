<!-- @component The icon of a file's type. It uses no icon package, since `stowage/svelte` ships it. -->
<script lang="ts">
  import { splitName } from '../../lib/names.ts';

  let { name, mimeType, size = 40 }: { name: string; mimeType: string; size?: number } = $props();

  const SHEET =
    'M6 2.5h8l5.5 5.5v12a1.5 1.5 0 0 1-1.5 1.5H6A1.5 1.5 0 0 1 4.5 20V4A1.5 1.5 0 0 1 6 2.5zm8 0V8h5.5';
  /** What is drawn on the sheet: hills, a play button, a note, a table, a zip fastener and lines of text. */
  const SYMBOLS: [RegExp, string][] = [
    [/^image\//, 'M7.5 18.5l3-4 2 2.5 1.5-1.5 2.5 3zM8 10.5a1 1 0 1 0 2 0 1 1 0 1 0-2 0'],
    [/^video\//, 'M10 11.5v6l5-3z'],
    [/^audio\//, 'M12 17a1.5 1.5 0 1 0-3 0 1.5 1.5 0 1 0 3 0v-6l3 1.5'],
    [/csv|spreadsheet|excel/, 'M8 11.5h8v7H8zM8 15h8m-4-3.5v7'],
    [/zip|tar|rar|7z/, 'M9 6h2M9 9h2m-2 3h2m-2.5 3h3v3h-3z'],
    [/^text\/|pdf|word|opendocument|json/, 'M8 11.5h8m-8 3h8m-8 3h5'],
  ];
  const symbol = $derived(SYMBOLS.find(([pattern]) => pattern.test(mimeType))?.[1] ?? '');
</script>

<span class="icon" aria-hidden="true">
  <svg width={size} height={size} viewBox="0 0 24 24" aria-hidden="true"><path d={SHEET + symbol} /></svg>
  <span>{splitName(name)[1].slice(1)}</span>
</span>

<style>
  .icon {
    display: grid;
    place-content: center;
    justify-items: center;
    gap: 0.3rem;
    width: 100%;
    height: 100%;
    color: var(--muted);
    font-size: 0.6875rem;
    font-weight: 650;
    letter-spacing: 0.06em;
    text-transform: uppercase;
  }

  path {
    fill: none;
    stroke: currentcolor;
    stroke-width: 1.25;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
</style>
