<!-- @component The whole picture, turned as the framing says and dimmed outside the crop. Its children lie exactly over it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Framing } from './framing.ts';

  let { url, framing, children }: { url: string; framing: Framing; children: Snippet } = $props();

  const { size, crop, angle, isMirrored } = $derived(framing);
  const isSideways = $derived(angle % 180 !== 0);
</script>

<div class="room">
  <div class="picture" style:--shape={size.width / size.height}>
    <div class="clip">
      <img
        src={url}
        alt="What is being edited"
        draggable="false"
        style:width={isSideways ? '100cqh' : '100cqw'}
        style:height={isSideways ? '100cqw' : '100cqh'}
        style:transform="translate(-50%, -50%) rotate({angle}deg) scaleX({isMirrored ? -1 : 1})"
      >
      <div
        class="kept"
        style:left="{(crop.left / size.width) * 100}%"
        style:top="{(crop.top / size.height) * 100}%"
        style:width="{(crop.width / size.width) * 100}%"
        style:height="{(crop.height / size.height) * 100}%"
      ></div>
    </div>
    {@render children()}
  </div>
</div>

<style>
  .room {
    container-type: size;
    display: grid;
    place-items: center;
    padding: 1.5rem;
    background: var(--sunken);
    user-select: none;
  }

  .picture {
    position: relative;
    width: min(100cqw, 100cqh * var(--shape));
    aspect-ratio: var(--shape);
  }

  .clip {
    container-type: size;
    position: absolute;
    inset: 0;
    overflow: hidden;
    background: repeating-conic-gradient(#d8d8d8 0 25%, #f4f4f4 0 50%) 0 0 / 1rem 1rem;
  }

  img {
    position: absolute;
    top: 50%;
    left: 50%;
  }

  .kept {
    position: absolute;
    box-shadow: 0 0 0 100vmax var(--backdrop);
  }
</style>
