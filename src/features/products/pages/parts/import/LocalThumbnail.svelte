<!-- @component A picture of a photo that has not been uploaded. It is made when it scrolls into view. -->
<script lang="ts" module>
  /** Decoding a photo takes much memory, so they take turns. */
  let queue: Promise<unknown> = Promise.resolve();
</script>

<script lang="ts">
  import ImageIcon from '@lucide/svelte/icons/image';
  import type { Photo } from './photo.ts';

  let { photo }: { photo: Photo } = $props();

  const PIXELS = 112;
  const MAX_BYTES = 64 * 1024 ** 2;
  let isDrawn = $state(false);

  async function draw(canvas: HTMLCanvasElement): Promise<void> {
    if (!canvas.isConnected || photo.size > MAX_BYTES) return;
    const bitmap = await createImageBitmap(await photo.read(), {
      resizeWidth: PIXELS,
      resizeQuality: 'medium',
    });
    canvas.width = bitmap.width;
    canvas.height = bitmap.height;
    canvas.getContext('2d')?.drawImage(bitmap, 0, 0);
    bitmap.close();
    isDrawn = true;
  }

  function drawWhenVisible(canvas: HTMLCanvasElement): () => void {
    const observer = new IntersectionObserver((entries) => {
      if (!entries.some(({ isIntersecting }) => isIntersecting)) return;
      observer.disconnect();
      // The icon stays for a format that the browser cannot show, such as HEIC.
      queue = queue.then(() => draw(canvas)).catch(() => {});
    });
    observer.observe(canvas);
    return () => observer.disconnect();
  }
</script>

<span aria-hidden="true">
  {#if !isDrawn}
    <ImageIcon size={22} />
  {/if}
  <canvas {@attach drawWhenVisible}></canvas>
</span>

<style>
  span {
    position: relative;
    display: grid;
    flex: none;
    place-items: center;
    width: 3.5rem;
    height: 3.5rem;
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--sunken);
    color: var(--muted);
  }

  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
    object-fit: contain;
  }
</style>
