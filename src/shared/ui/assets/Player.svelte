<!--
@component Plays a video or a sound. A new `src` would stop and rewind it, so a renewed URL is taken only when
the one in use fails, and playing then continues from the same moment. Key the component on the file's content.
-->
<script lang="ts">
  import { type Snippet, untrack } from 'svelte';

  interface Props {
    kind: 'video' | 'audio';
    url: string;
    poster?: string;
    /** Called when the newest URL fails, so that the page can renew it. */
    onfail?(): void;
    /** Shown beside the player while the newest URL fails. */
    failure?: Snippet;
  }

  let { kind, url, poster, onfail, failure }: Props = $props();

  let src = $state(untrack(() => url));
  let hasFailed = $state(false);
  let isPlaying = false;
  let resumeAt: number | undefined;

  $effect(() => {
    if (!hasFailed || url === src) return;
    src = url;
    hasFailed = false;
  });

  type MediaEvent = Event & { currentTarget: HTMLMediaElement };

  const handlers = {
    onplay(): void {
      isPlaying = true;
    },
    onpause({ currentTarget }: MediaEvent): void {
      // Browsers also pause when loading fails.
      if (!currentTarget.error && resumeAt === undefined) isPlaying = false;
    },
    onerror(event: Event): void {
      const { currentTarget } = event as MediaEvent;
      resumeAt ??= currentTarget.currentTime;
      currentTarget.defaultPlaybackRate = currentTarget.playbackRate;
      hasFailed = true;
      if (url === src) onfail?.();
    },
    onloadedmetadata({ currentTarget }: MediaEvent): void {
      if (resumeAt === undefined) return;
      currentTarget.currentTime = resumeAt;
      resumeAt = undefined;
      // If the browser refuses to start by itself, the play button continues from the right moment.
      if (isPlaying) currentTarget.play().catch(() => undefined);
    },
  };
</script>

{#if kind === 'video'}
  <!-- svelte-ignore a11y_media_has_caption -->
  <!-- biome-ignore lint/a11y/useMediaCaption: an uploaded file comes with no captions -->
  <video {src} {poster} controls playsinline preload="metadata" {...handlers}></video>
{:else}
  <!-- biome-ignore lint/a11y/useMediaCaption: an uploaded file comes with no captions -->
  <audio {src} controls preload="metadata" {...handlers}></audio>
{/if}
{#if hasFailed && url === src}
  {@render failure?.()}
{/if}

<style>
  video {
    width: 100%;
    height: 100%;
    min-height: 0;
    object-fit: scale-down;
  }

  audio {
    max-width: 100%;
  }
</style>
