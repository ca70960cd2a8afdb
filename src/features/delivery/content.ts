import { sha256Hex } from '../_core/ids.ts';
import type { ByteRange, ByteSource, GetGrant } from '../_core/storage/index.ts';

export interface Content {
  size: number;
  /** Changes whenever the bytes do. */
  version: string;
  sha256?: string;
  read(range?: ByteRange): ByteSource;
  /** Like `read`, but reuses one buffer: each chunk may be overwritten once the next is requested. */
  lend?(range?: ByteRange): ByteSource;
  onRead?(): void;
  /** A URL at the store, if the store is to send these bytes itself. */
  presign?(grant: GetGrant): Promise<string | undefined>;
}

export interface ServedFile extends Content {
  name: string;
  mimeType: string;
  charset?: string | null;
  lastModified?: Date;
  onDownload?(): void;
  /** The file is an SVG without script, which a browser may show. */
  isSanitised?: boolean;
  /** The format depends on the request's Accept header. */
  variesByAccept?: boolean;
  /** The crop changes when the asset's focal point does. */
  followsFocalPoint?: boolean;
  /** The bytes at this URL can change at any time, so a cache must ask before each use. */
  mustRevalidate?: boolean;
  /** Set for a URL by path that names no version, which stays the same when the content is replaced. */
  followsReplacements?: boolean;
}

export interface Opened {
  file: ServedFile;
  /** When the URL's signature expires. It is undefined for a public URL. */
  expires: number | undefined;
}

export function contentOfBytes(bytes: Uint8Array, version = sha256Hex(bytes)): Content {
  return {
    size: bytes.length,
    version,
    read: (range) => [range ? bytes.subarray(range.start, range.end + 1) : bytes],
  };
}

export async function readAllBytes(content: Content): Promise<Buffer> {
  return Buffer.concat(await Array.fromAsync(content.read()));
}
