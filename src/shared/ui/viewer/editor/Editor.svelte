<!-- @component Crops, rotates and flips an image, and sets its focal point. Nothing changes until Save. -->
<script lang="ts">
  import Redo from '@lucide/svelte/icons/redo-2';
  import Undo from '@lucide/svelte/icons/undo-2';
  import { untrack } from 'svelte';
  import type { Asset } from '../../../../client/api.ts';
  import { confirm, describeError, feedback } from '../../feedback.svelte.ts';
  import FullScreen from '../FullScreen.svelte';
  import Canvas from './Canvas.svelte';
  import CropBox from './CropBox.svelte';
  import CropTools from './CropTools.svelte';
  import FocalPointPicker from './FocalPointPicker.svelte';
  import { type Framing, fromEdit, revert, toEdit, toFocalPoint } from './framing.ts';
  import { History } from './history.svelte.ts';
  import { saveLook } from './save.ts';

  let { asset, onchange, onclose }: { asset: Asset; onchange(asset: Asset): void; onclose(): void } =
    $props();

  const base = untrack(
    () =>
      asset.unedited ?? {
        url: asset.url,
        width: asset.metadata.width ?? 1,
        height: asset.metadata.height ?? 1,
      },
  );
  const opened = untrack(() => fromEdit(base, asset.edit, asset.focalPoint));
  const history = new History(opened);

  let tool: 'Crop' | 'Focal point' = $state('Crop');
  let isSaving = $state(false);
  let failure = $state('');

  const framing = $derived(history.current);
  const focalPoint = $derived(toFocalPoint(framing));
  const changesEdit = $derived(JSON.stringify(toEdit(framing)) !== JSON.stringify(toEdit(opened)));
  const hasChanges = $derived(
    changesEdit || JSON.stringify(focalPoint) !== JSON.stringify(toFocalPoint(opened)),
  );
  const scale = $derived((asset.original.width ?? base.width) / base.width);

  function adjust(changes: Partial<Framing>, gesture?: unknown): void {
    history.set({ ...framing, ...changes }, gesture);
  }

  async function save(): Promise<void> {
    if (isSaving) return;
    isSaving = true;
    try {
      const look = { edit: changesEdit ? toEdit(framing) : asset.edit, focalPoint };
      if (hasChanges) await saveLook(asset, look, onchange);
      onclose();
    } catch (error) {
      failure = describeError(error);
    }
    isSaving = false;
  }

  async function close(): Promise<void> {
    const question = {
      title: 'Discard your changes?',
      message: 'The picture stays as it was.',
      action: 'Discard',
    };
    if (!hasChanges || (await confirm(question))) onclose();
  }

  /** Takes Ctrl+Z before a toast does, which would undo something behind the editor. */
  function onkeydown(event: KeyboardEvent): void {
    if (event.key.toLowerCase() !== 'z' || !(event.ctrlKey || event.metaKey) || feedback.question) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    if (event.shiftKey) history.redo();
    else history.undo();
  }
</script>

<svelte:window onkeydowncapture={onkeydown} />

<FullScreen title="Edit {asset.name}" onclose={close}>
  {#snippet tools()}
    <button
      type="button"
      class="button icon"
      aria-label="Undo"
      title="Undo"
      aria-disabled={!history.canUndo}
      onclick={() => history.undo()}
    >
      <Undo size={18} />
    </button>
    <button
      type="button"
      class="button icon"
      aria-label="Redo"
      title="Redo"
      aria-disabled={!history.canRedo}
      onclick={() => history.redo()}
    >
      <Redo size={18} />
    </button>
    <button type="button" class="button primary" onclick={save}>{isSaving ? 'Saving…' : 'Save'}</button>
  {/snippet}

  <div class="editor">
    <div class="row tabs">
      {#each ['Crop', 'Focal point'] as const as name (name)}
        <button type="button" class="button" aria-pressed={tool === name} onclick={() => (tool = name)}>
          {name}
        </button>
      {/each}
      <button type="button" class="button revert" onclick={() => history.set(revert(framing))}>
        Back to original
      </button>
    </div>
    <Canvas url={base.url} {framing}>
      {#if tool === 'Crop'}
        <CropBox {framing} oncrop={(crop, gesture) => adjust({ crop }, gesture)} />
      {:else}
        <FocalPointPicker {framing} onpick={(focus, gesture) => adjust({ focus }, gesture)} />
      {/if}
    </Canvas>
    <div class="row controls">
      {#if failure}
        <p class="notice error" role="alert">{failure}</p>
      {/if}
      {#if tool === 'Crop'}
        <CropTools {framing} onchange={adjust} />
      {:else}
        <button
          type="button"
          class="button"
          aria-disabled={!focalPoint}
          onclick={() => focalPoint && adjust({ focus: null })}
        >
          Clear focal point
        </button>
      {/if}
      <p class="small muted" role="status">
        {#if tool === 'Crop'}
          {Math.round(framing.crop.width * scale)} × {Math.round(framing.crop.height * scale)} pixels. The
          original is kept.
          {asset.isPublic ? 'Saving gives the picture a new public link, and the old one stops working.' : ''}
        {:else if focalPoint}
          Thumbnails keep the point at {Math.round(focalPoint.x * 100)}%, {Math.round(focalPoint.y * 100)}% in
          view.
        {:else}
          Choose the part that thumbnails must keep in view, by a click or with the arrow keys.
        {/if}
      </p>
    </div>
  </div>
</FullScreen>

<style>
  .editor {
    display: grid;
    grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
  }

  .editor :global([aria-pressed="true"]) {
    background: var(--accent-soft);
    color: var(--accent);
  }

  [aria-disabled="true"] {
    opacity: 0.4;
    cursor: default;
  }

  .tabs {
    padding: 0.5rem 0.75rem;
  }

  .revert {
    margin-left: auto;
  }

  .controls {
    justify-content: center;
    column-gap: 1.5rem;
    padding: 0.75rem;
  }

  p {
    width: 100%;
    text-align: center;
  }
</style>
