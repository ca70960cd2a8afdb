import type { Asset } from '../../../client/api.ts';

/** What the stage needs to show a file. An asset has all of it. */
export type Viewable = Pick<Asset, 'id' | 'name' | 'url' | 'mimeType' | 'metadata' | 'variants'> &
  Partial<Pick<Asset, 'alt' | 'version'>>;

/** A picture with more pixels than the stored sizes have. `load` returns its URL. */
export interface SharpSource {
  width: number;
  load(): Promise<string>;
}

/** Whether a key press is meant for `element`, and not for a field, a player, a menu or a dialog above it. */
export function isShortcutFor(element: Element | undefined, event: KeyboardEvent): boolean {
  const { target } = event;
  if (!element || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return false;
  if (!(target instanceof Element) || target === document.body) return true;
  const ownsKeys = 'input:not([type=checkbox]), textarea, select, video, audio, [popover]';
  return !target.closest(ownsKeys) && target.closest('dialog') === element.closest('dialog');
}
