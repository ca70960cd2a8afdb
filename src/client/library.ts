// The shapes of the library's folders, versions, searches and share links.
import type { FocalPoint } from './types.ts';

/** The query of `GET /api/assets`, as text. docs/library.md explains each. */
export type AssetQuery = Partial<
  Record<
    | 'q'
    | 'bucket'
    | 'path'
    | 'recursive'
    | 'type'
    | 'tag'
    | 'from'
    | 'to'
    | 'owner'
    | 'trashed'
    | 'sort'
    | 'order'
    | 'cursor',
    string
  >
> & { limit?: string | number };

export interface AssetChanges {
  isPublic?: boolean;
  path?: string;
  focalPoint?: FocalPoint | null;
  title?: string;
  alt?: string;
  tags?: string[];
  addTags?: string[];
  customMetadata?: Record<string, unknown>;
}

export interface AssetUse {
  type: string;
  id: string;
  name: string;
}

export interface Folder {
  /** Ends in a slash. */
  path: string;
  name: string;
  /** With those in the folders below. */
  files: number;
  size: number;
}

export interface Version {
  id: string;
  version: number;
  originalName: string;
  mimeType: string;
  size: number;
  sha256: string;
  /** Signed, for the bytes as they were uploaded. */
  url: string;
  replacedAt: string;
  expiresAt: string;
}

export interface ShareOptions {
  /** In seconds. Without it, the link lasts until it is revoked. */
  expires?: number;
  password?: string;
  maxDownloads?: number;
  original?: boolean;
}

export interface Share {
  id: string;
  url: string;
  hasPassword: boolean;
  original: boolean;
  downloads: number;
  maxDownloads: number | null;
  expiresAt: string | null;
  createdAt: string;
}

export type BulkAction = 'move' | 'tag' | 'publish' | 'unpublish' | 'trash' | 'restore' | 'purge';

export interface BulkResult {
  done: string[];
  failed: { id: string; code: string; detail: string }[];
}
