<script lang="ts">
  import File from '@lucide/svelte/icons/file';
  import FileArchive from '@lucide/svelte/icons/file-archive';
  import FileImage from '@lucide/svelte/icons/file-image';
  import FileSpreadsheet from '@lucide/svelte/icons/file-spreadsheet';
  import FileText from '@lucide/svelte/icons/file-text';
  import Film from '@lucide/svelte/icons/film';
  import Music from '@lucide/svelte/icons/music';
  import { splitName } from '../../lib/names.ts';

  let { name, mimeType, size = 40 }: { name: string; mimeType: string; size?: number } = $props();

  const icons: [RegExp, typeof File][] = [
    [/^image\//, FileImage],
    [/^video\//, Film],
    [/^audio\//, Music],
    [/csv|spreadsheet|excel/, FileSpreadsheet],
    [/zip|tar|rar|7z/, FileArchive],
    [/^text\/|pdf|word|opendocument|json/, FileText],
  ];
  const Icon = $derived(icons.find(([pattern]) => pattern.test(mimeType))?.[1] ?? File);
</script>

<span class="icon" aria-hidden="true">
  <Icon {size} strokeWidth={1.25} />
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
</style>
