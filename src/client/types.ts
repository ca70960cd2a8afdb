// The shapes that the API sends and takes.

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

export interface Warning {
  code: string;
  message: string;
}

export interface AssetMetadata {
  width?: number;
  height?: number;
  format?: string;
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
