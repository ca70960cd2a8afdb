// Dragging files and folders of the library, or files from the desktop, onto a folder.
import type { Attachment } from 'svelte/attachments';
import { attempt, change } from '../../../../shared/ui/feedback.svelte.ts';
import { takesDrops } from '../../../../shared/ui/upload/checks.ts';
import { droppedFiles } from '../../../../shared/ui/upload/dropped.ts';
import type { Crumb } from '../../page-props.ts';
import type { AssetSummary, Folder } from '../../schemas.ts';
import { moveFiles } from './actions.ts';
import { canMoveFolder, folderLabel, moveFolder } from './folder-actions.ts';
import type { Listing } from './listing.svelte.ts';
import { formatCount } from './summaries.ts';
import { uploadInto } from './upload.ts';
import { currentProps } from './view.ts';

type Dragged = { listing: Listing; files: AssetSummary[] } | { folder: Folder };

const DRAG_TYPE = 'application/x-stowage-item';
/** A closed folder in the tree opens when a drag rests on it for this long. */
const LINGER_MS = 700;

let dragged: Dragged | undefined;

/** The name of the folder under the pointer, during a drag. */
export const hovered: { name?: string } = $state({});

export function startDrag({ dataTransfer }: DragEvent, item: Dragged): void {
  if (!dataTransfer) return;
  dragged = item;
  dataTransfer.setData(DRAG_TYPE, 'item');
  dataTransfer.effectAllowed = 'move';
  const label = document.createElement('div');
  label.className = 'notice good drag-label';
  label.textContent = `Move ${'folder' in item ? folderLabel(item.folder) : formatCount(item.files.length, 'file')}`;
  document.body.append(label);
  dataTransfer.setDragImage(label, -12, -12);
  setTimeout(() => label.remove());
  addEventListener('dragend', () => (dragged = undefined), { once: true });
}

function accepts({ bucket, path }: Crumb, transfer: DataTransfer | null): transfer is DataTransfer {
  const props = currentProps();
  if (!transfer || bucket !== props.bucket) return false;
  if (!transfer.types.includes(DRAG_TYPE))
    return transfer.types.includes('Files') && takesDrops(props.target);
  if (!dragged) return false;
  return 'folder' in dragged
    ? canMoveFolder(dragged.folder, path)
    : dragged.files.some(({ folder }) => folder !== path);
}

function receive(path: string, transfer: DataTransfer): void {
  const item = transfer.types.includes(DRAG_TYPE) ? dragged : undefined;
  if (!item) attempt(async () => uploadInto(path, await droppedFiles(transfer)));
  else if ('folder' in item) change(() => moveFolder(item.folder, path));
  else change(() => moveFiles(item.listing, item.files, path));
}

/** Makes an element take drops for a folder. It has the attribute `data-drop` while a drop would work. */
export function dropTarget(folder: Crumb, onlinger?: () => void): Attachment<HTMLElement> {
  return (element) => {
    const listening = new AbortController();
    const options = { signal: listening.signal };
    let timer: ReturnType<typeof setTimeout> | undefined;
    const over = (event: DragEvent): void => {
      if (onlinger) timer ??= setTimeout(onlinger, LINGER_MS);
      if (!accepts(folder, event.dataTransfer)) return;
      event.preventDefault();
      element.toggleAttribute('data-drop', true);
      hovered.name = folder.name;
    };
    const end = (): void => {
      clearTimeout(timer);
      timer = undefined;
      element.removeAttribute('data-drop');
      hovered.name = undefined;
    };
    const drop = (event: DragEvent): void => {
      end();
      if (!accepts(folder, event.dataTransfer)) return;
      event.preventDefault();
      // The window would upload the same files into the open folder.
      if (!event.dataTransfer.types.includes(DRAG_TYPE)) event.stopPropagation();
      receive(folder.path, event.dataTransfer);
    };
    element.addEventListener('dragenter', over, options);
    element.addEventListener('dragover', over, options);
    element.addEventListener('dragleave', end, options);
    element.addEventListener('drop', drop, options);
    return () => {
      listening.abort();
      clearTimeout(timer);
    };
  };
}
