// The shapes that the API sends and takes.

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
  focalPoint?: FocalPoint;
}

export interface AssetVariant {
  url: string;
  width: number;
  height: number;
}

export type VariantName = 'xs' | 'sm' | 'md';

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
  original: { url: string; mimeType: string; size: number; sha256: string };
  warnings: Warning[];
  isReadOnly: boolean;
  /** When a temporary upload will be deleted, unless it is attached first. */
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
  blockedExtensions: string[];
}

export interface UploadTarget extends UploadLimits {
  /** Whether presigned URLs lead straight to the store. */
  isDirect: boolean;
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
}

export interface SignedUrl {
  url: string;
  expiresAt: string;
}

export interface ApiKey {
  id: string;
  name: string;
  prefix: string;
  createdAt: string;
  lastUsedAt: string | null;
}
