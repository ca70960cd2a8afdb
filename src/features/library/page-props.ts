import type { Page } from '../../shared/api/page.ts';
import type { Asset } from '../assets/schemas.ts';
import type { UploadTarget } from '../uploads/schemas.ts';
import type { Folder } from './schemas.ts';

/** The parameters in the library's URL. */
export type View = Record<string, string | undefined>;

/** A folder in a breadcrumb trail, or the top of a bucket. */
export interface Crumb {
  bucket: string;
  path: string;
  name: string;
}

export interface LibraryProps {
  query: View;
  /** The query of `GET /api/assets` that lists the page's files. */
  listQuery: View;
  /** When the props were made, in milliseconds. Back restores older ones. */
  loadedAt: number;
  bucket: string;
  path: string;
  /** The top of each bucket, or the one folder that a customer has. */
  roots: Crumb[];
  /** From the root to the open folder. */
  trail: Crumb[];
  isFiltered: boolean;
  isTrash: boolean;
  isList: boolean;
  isStaff: boolean;
  usesTrash: boolean;
  /** The first screenful. */
  assets: Page<Asset>;
  folders: Page<Folder>;
  quarantined: Asset[];
  owners: { id: string; name: string }[];
  target: UploadTarget;
}

/** Remembers whether a person chose the grid or the list, so that the server renders the right one. */
export const VIEW_COOKIE = 'stowage.view';

/** The list's columns that no index has in order. The page sorts by them itself. */
export const SORTED_ON_PAGE = /^-?(type|dimensions|tags)$/;
