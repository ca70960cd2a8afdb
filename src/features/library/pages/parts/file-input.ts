import { change } from '../../../../shared/ui/feedback.svelte.ts';
import type { AssetSummary } from '../../schemas.ts';
import { deleteFiles, listIds, renameFile } from './actions.ts';
import { type Box, indexAfterKey } from './layout.ts';
import type { Listing } from './listing.svelte.ts';
import { openFile } from './view.ts';

/** Turns clicks and keys on a file into changes of the selection, the focus and the open file. */
export class FileInput {
  /** Where a range that is extended with Shift begins. */
  private anchorId: string | undefined;

  constructor(
    private readonly listing: Listing,
    private readonly isTrash: boolean,
  ) {}

  /** The files that an action on this one applies to: the whole selection, if the file is part of it. */
  targets(index: number): AssetSummary[] {
    const { files, selected, selection } = this.listing;
    return selected.has(files[index]?.id ?? '') ? selection : files.slice(index, index + 1);
  }

  select(index: number, isRange: boolean): void {
    const { files, selected } = this.listing;
    const id = files[index]?.id ?? '';
    const from = isRange ? files.findIndex((file) => file.id === this.anchorId) : -1;
    const added = from < 0 ? [id] : listIds(files.slice(Math.min(from, index), Math.max(from, index) + 1));
    const isRemoval = from < 0 && selected.has(id);
    this.listing.select(isRemoval ? [...selected].filter((other) => other !== id) : [...selected, ...added]);
    this.anchorId = id;
    this.listing.focus(id);
  }

  click(event: MouseEvent, index: number): void {
    const id = this.listing.files[index]?.id ?? '';
    // Enter, which clicks without a pointer, opens a file even during a selection.
    const extendsSelection = this.listing.selected.size > 0 && event.detail > 0;
    if (this.isTrash || extendsSelection || event.shiftKey || event.ctrlKey || event.metaKey)
      this.select(index, event.shiftKey);
    else {
      this.listing.activeId = id;
      openFile(id);
    }
  }

  press(event: KeyboardEvent, index: number, boxes: Box[]): void {
    const { listing } = this;
    const file = listing.files[index];
    if (!file || event.altKey) return;
    const to = indexAfterKey(boxes, index, event.key, innerHeight * 0.7);
    const isDelete = event.key === 'Delete' || (event.key === 'Backspace' && event.metaKey);
    if (to !== undefined) {
      this.anchorId = file.id;
      if (event.shiftKey) this.select(to, true);
      else listing.focus(listing.files[to]?.id);
    } else if (event.key === ' ') this.select(index, event.shiftKey);
    else if (event.key === 'F2' && !this.isTrash) renameFile(file);
    else if (isDelete && !event.repeat)
      change(() => deleteFiles(listing, listing.selected.size > 0 ? listing.selection : [file]));
    else return;
    event.preventDefault();
  }
}
