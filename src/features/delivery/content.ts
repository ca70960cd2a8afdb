import { sha256Hex } from '../_core/ids.ts';
import type { ByteRange, ByteSource, GetGrant } from '../_core/storage/index.ts';

export interface Content {
  size: number;
  /** Changes whenever the bytes do. */
  version: string;
  sha256?: string;
  read(range?: ByteRange): ByteSource;
  /** As `read`, but each chunk may be overwritten once the next is asked for. */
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
  // Either means that the same URL can give other bytes.
  variesByAccept?: boolean;
  followsFocalPoint?: boolean;
}

export interface Opened {
  file: ServedFile;
  /** Set when a signature, rather than being public, is what opens the file. */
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
