// The shapes that the API sends and takes.
import type { KeyScope } from './admin.ts';
import type { Transform } from './transform.ts';

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

export interface Warning {
  code: string;
  message: string;
}

/** Fractions of the width and height, from the top left. */
export interface FocalPoint {
  x: number;
  y: number;
}

export interface AssetMetadata {
  width?: number;
  height?: number;
  format?: string;
  /** A ThumbHash, in base64. */
  placeholder?: string;
  /** As `#rrggbb`. */
  dominantColor?: string;
  hasAlpha?: boolean;
  frames?: number;
  /** ISO 8601, with an offset only if the camera recorded one. */
  takenAt?: string;
  camera?: string;
  pages?: number;
  /** In seconds. */
  duration?: number;
}

export interface AssetVariant {
  url: string;
  width: number;
  height: number;
}

export type VariantName = 'xs' | 'sm' | 'md';

export interface Scan {
  /** Only a clean file is served. */
  status: 'pending' | 'clean' | 'infected' | 'unscannable';
  finding: string | null;
}

export interface Asset {
  id: string;
  bucket: string;
  path: string;
  /** The last part of `path`. */
  name: string;
  originalName: string;
  isPublic: boolean;
  /** Serves the WebP for an image, and the file itself for anything else. */
  url: string;
  mimeType: string;
  size: number;
  metadata: AssetMetadata;
  variants: Partial<Record<VariantName, AssetVariant>>;
  original: { url: string; mimeType: string; size: number; sha256: string; width?: number; height?: number };
  /** What every crop keeps in view. */
  focalPoint: FocalPoint | null;
  warnings: Warning[];
  /** Null if there is no virus scanner. */
  scan: Scan | null;
  title: string;
  alt: string;
  tags: string[];
  customMetadata: Record<string, unknown>;
  ownerId: string;
  version: number;
  downloadCount: number;
  lastAccessedAt: string | null;
  trashedAt: string | null;
  isLocked: boolean;
  isReadOnly: boolean;
  /** When it will be purged: a temporary upload that is not attached, or a file in the trash. */
  expiresAt: string | null;
  createdAt: string;
  updatedAt: string;
}

export interface UploadOptions {
  bucket?: string;
  /** A folder if it ends in `/`. */
  path?: string;
  isPublic?: boolean;
  /** Replace the file at `path` instead of taking a numbered name. */
  overwrite?: boolean;
  /** Delete it after 24 hours unless a record takes it, and then with its last use. */
  temporary?: boolean;
}

export interface UploadLimits {
  maxSize: number;
  /** Such as `the plan "basic"`. Empty for the service's own limit. */
  sizeSetBy: string;
  blockedExtensions: string[];
  /** A file's type must be among the `types` of each. */
  typeRules: { setBy: string; types: string[] }[];
}

export interface UploadTarget extends UploadLimits {
  /** Whether presigned URLs lead straight to the store. */
  isDirect: boolean;
  plan: string;
  planEndsAt: string | null;
  uploader: 'picker' | 'dropzone';
  /** Why no upload is taken now, if none is. */
  refusal: string | null;
  /** These three are null if the plan sets no such limit. */
  quota: number | null;
  spaceLeft: number | null;
  uploadsLeft: number | null;
}

export interface PresignRequest {
  filename: string;
  contentType?: string;
  size: number;
  sha256?: string;
  multipart?: boolean;
}

export interface PresignedPut {
  key: string;
  url: string;
  method: 'PUT';
  headers: Record<string, string>;
  expiresAt: string;
}

export interface PresignedParts {
  key: string;
  partSize: number;
  parts: { number: number; url: string }[];
  expiresAt: string;
}

export interface ArrivedParts {
  key: string;
  state: 'open' | 'completing' | 'completed';
  size: number;
  partSize: number;
  parts: { number: number; size: number }[];
  expiresAt: string;
}

export interface SignOptions {
  /** In seconds. */
  expires?: number;
  download?: boolean;
  variant?: VariantName | 'original';
  transform?: Transform;
  /** For a public file: a link that works for as long as it is public, and that a CDN may cache. */
  permanent?: boolean;
}

export interface SignedUrl {
  url: string;
  /** Null for a permanent link. */
  expiresAt: string | null;
}

export interface Favicons {
  items: { name: string; mimeType: string; url: string }[];
  /** All of them, for a site that serves its own. */
  zipUrl: string;
  /** The tags for a page's head. */
  html: string;
}

export interface ApiKey {
  id: string;
  name: string;
  prefix: string;
  scope: KeyScope;
  createdAt: string;
  lastUsedAt: string | null;
}

export interface NewApiKey extends ApiKey {
  key: string;
}

export type Presigned = PresignedPut | PresignedParts;

/** An error, by RFC 9457. It may have further members, such as the `field` at fault. */
export interface Problem {
  status: number;
  title: string;
  /** Stable, such as `file_too_large`. */
  code: string;
  /** Names the cause, and any limit. */
  detail: string;
}
