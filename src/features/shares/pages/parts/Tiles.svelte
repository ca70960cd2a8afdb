<!-- @component Shared files in rows, each picture in its own shape. -->
<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import Download from '@lucide/svelte/icons/download';
  import FileIcon from '../../../../shared/ui/assets/FileIcon.svelte';
  import type { SharedFile } from '../../visitors/page-props.ts';

  let { files, hrefFor }: { files: SharedFile[]; hrefFor(id: string): string } = $props();

  function shape({ variants: { sm } }: SharedFile): number {
    return sm ? Math.min(2.5, Math.max(0.66, sm.width / sm.height)) : 1;
  }
</script>

<ul class="plain-list">
  {#each files as file (file.id)}
    {@const { sm } = file.variants}
    <li style:--shape={shape(file).toFixed(3)}>
      <Link
        id="file-{file.id}"
        href={hrefFor(file.id)}
        aria-label={file.name}
        only={['view']}
        preserveState
        preserveScroll
      >
        <span class="frame">
          {#if sm}
            <img src={sm.url} width={sm.width} height={sm.height} alt={file.alt} loading="lazy">
          {:else}
            <FileIcon name={file.name} mimeType={file.mimeType} />
          {/if}
        </span>
      </Link>
      <div>
        <span class="grow truncate small" title={file.name}>{file.name}</span>
        <a class="button icon" href={file.downloadUrl} rel="nofollow" aria-label="Download {file.name}"
          ><Download size={16} /></a
        >
      </div>
    </li>
  {/each}
</ul>

<style>
  ul {
    --height: clamp(6rem, 16vw, 11rem);
    display: flex;
    flex-wrap: wrap;
    gap: 0.5rem 0.75rem;
  }

  /* Takes the room that is left in the last row. */
  ul::after {
    flex-grow: 10000;
    content: "";
  }

  li {
    flex: calc(var(--shape) * 10) 1 calc(var(--shape) * var(--height));
    min-width: 0;
  }

  li > :global(a) {
    display: block;
    border-radius: var(--radius);
    text-decoration: none;
  }

  .frame {
    position: relative;
    display: block;
    aspect-ratio: var(--shape);
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--sunken);
  }

  img {
    position: absolute;
    width: 100%;
    height: 100%;
    object-fit: scale-down;
  }

  div {
    display: flex;
    align-items: center;
  }
</style>
