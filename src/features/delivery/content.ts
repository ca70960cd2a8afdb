import { AppError } from '../_core/errors.ts';
import { sha256Hex } from '../_core/ids.ts';
import type { ByteRange, ByteSource, GetGrant } from '../_core/storage/index.ts';

export interface StoredBlob {
  blobId: string;
  size: number;
  sha256: string;
}

/** Where a file's plain bytes are on this machine. A cache's file may be missing. */
export interface DiskLocation {
  path: string;
  isInStoreCache?: boolean;
}

export interface Content {
  size: number;
  /** Changes whenever the bytes do. */
  version: string;
  /** Set for the bytes of a stored blob, whose version is its SHA-256. */
  blobId?: string;
  read(range?: ByteRange): ByteSource;
  /** Like `read`, but reuses one buffer: each chunk may be overwritten once the next is requested. */
  lend?(range?: ByteRange): ByteSource;
  locate?(): Promise<DiskLocation | undefined>;
  onRead?(): void;
  /** A URL at the store, if the store is to send these bytes itself. */
  presign?(grant: GetGrant): Promise<string | undefined>;
}

export interface ServedFile extends Content {
  name: string;
  mimeType: string;
  charset?: string | null;
  lastModified?: Date;
  /** The asset whose download count `onDownload` adds to. */
  countsFor?: string;
  onDownload?(): void;
  /** The ids of the assets, blobs and organisation whose rows made this file. Without them it is not cached. */
  dependsOn?: string[];
  /** The file is an SVG without script, which a browser may show. */
  isSanitised?: boolean;
  /** The format depends on the request's Accept header. */
  variesByAccept?: boolean;
  /** The crop changes when the asset's focal point does. */
  followsFocalPoint?: boolean;
  /** The bytes at this URL can change at any time, so a cache must ask before each use. */
  mustRevalidate?: boolean;
  /** Set for a URL by path, which stays the same when the content is replaced. */
  followsReplacements?: boolean;
  /** The SHA-256 that a URL by path can name with `v`, after which it may be cached for good. */
  pinnedBy?: string;
}

export function contentOfBytes(bytes: Uint8Array, version = sha256Hex(bytes)): Content {
  return {
    size: bytes.length,
    version,
    read: (range) => [range ? bytes.subarray(range.start, range.end + 1) : bytes],
  };
}

export async function readAllBytes(content: Pick<Content, 'read'>): Promise<Buffer> {
  return Buffer.concat(await Array.fromAsync(content.read()));
}

/** Throws unless there are exactly `size` bytes, and reads no further than that. */
export async function readExactly(content: Content): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of content.read()) {
    chunks.push(chunk);
    length += chunk.length;
    if (length > content.size) break;
  }
  if (length !== content.size)
    throw new AppError('object_corrupt', 'The stored bytes do not have the size on record.');
  return chunks.length === 1 ? (chunks[0] as Uint8Array) : Buffer.concat(chunks);
}
