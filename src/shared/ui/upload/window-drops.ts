import { droppedFiles } from './dropped.ts';

export interface DropHandlers {
  isDisabled(): boolean;
  /** Called when files are dragged into the window, and when they leave it or are dropped. */
  onDragChange(isDragging: boolean): void;
  onFiles(files: File[]): unknown;
  onError(error: unknown): void;
}

/** Makes the whole window take dropped and pasted files, until the returned function is called. */
export function watchWindowDrops({ isDisabled, onDragChange, onFiles, onError }: DropHandlers): () => void {
  // Entering a child fires before leaving its parent, so a count says whether the drag is still here.
  let depth = 0;
  // A picture dragged within the page also claims to be a file.
  let isOwnDrag = false;

  function setDepth(value: number): void {
    depth = Math.max(0, value);
    onDragChange(depth > 0);
  }

  function hasFiles(event: DragEvent): boolean {
    return !isDisabled() && !isOwnDrag && Boolean(event.dataTransfer?.types.includes('Files'));
  }

  function track(event: DragEvent, change: number): void {
    if (hasFiles(event)) event.preventDefault();
    // A zone that was disabled during the drag must still notice that the drag has left.
    if (hasFiles(event) || change < 0) setDepth(depth + change);
  }

  function drop(event: DragEvent): void {
    if (event.dataTransfer && hasFiles(event)) {
      event.preventDefault();
      droppedFiles(event.dataTransfer).then(onFiles).catch(onError);
    }
    isOwnDrag = false;
  }

  function paste(event: ClipboardEvent): void {
    const files = [...(event.clipboardData?.files ?? [])];
    // Office programs put a picture of copied text beside the text, and a field wants the text.
    const wantsText =
      event.target instanceof Element &&
      event.target.matches('input, textarea') &&
      event.clipboardData?.types.includes('text/plain');
    if (isDisabled() || files.length === 0 || wantsText) return;
    event.preventDefault();
    onFiles(files);
  }

  function trackOwnDrag(event: DragEvent): void {
    isOwnDrag = event.type === 'dragstart';
  }

  const listening = new AbortController();
  const { signal } = listening;
  window.addEventListener('dragstart', trackOwnDrag, { signal });
  window.addEventListener('dragend', trackOwnDrag, { signal });
  window.addEventListener('dragenter', (event) => track(event, 1), { signal });
  window.addEventListener('dragover', (event) => track(event, 0), { signal });
  window.addEventListener('dragleave', (event) => track(event, -1), { signal });
  // A drop target of the page may stop the event before it bubbles up to the window.
  window.addEventListener('drop', () => setDepth(0), { signal, capture: true });
  window.addEventListener('drop', drop, { signal });
  window.addEventListener('paste', paste, { signal });
  return () => listening.abort();
}
