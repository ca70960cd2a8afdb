import type { Component } from 'svelte';

export interface MenuItem {
  label: string;
  run(): unknown;
  icon?: Component<{ size: number }>;
  /** A shortcut to show beside the label. The page handles the key itself. */
  shortcut?: string;
  /** Makes the item one of a set of choices, and says whether it is the current one. */
  isChecked?: boolean;
  isDanger?: boolean;
  /** Draws a line above the item. */
  startsGroup?: boolean;
}

/** Falsy entries are left out, so that a caller can write `canEdit && { ... }`. */
export type MenuItems = (MenuItem | false | null | undefined)[];
