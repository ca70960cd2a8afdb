import type { Asset, UploadOptions } from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';

export interface UploadDetails {
  api: Connection;
  filename: string;
  options: UploadOptions;
}

export interface UploadInput extends UploadDetails {
  file: Blob;
}

export interface Attempt {
  signal: AbortSignal;
  /** How many of the file's bytes are on their way or have arrived. It can go down after a break. */
  onProgress(sent: number): void;
}

/** Where an unfinished upload is kept. It can be stored as JSON, to resume the upload in another page or process. */
export interface UploadCheckpoint {
  method: 'tus' | 'parts';
  key: string;
}

/** One method of uploading a file. */
export interface UploadStrategy {
  readonly checkpoint?: UploadCheckpoint | undefined;
  /** Goes on from wherever the last attempt stopped. */
  send(attempt: Attempt): Promise<Asset>;
  /** Frees what the service holds for an upload that will not be finished. */
  discard(): Promise<void>;
}

/** Proxies refuse URLs of about 8 kB. Longer options go in a JSON body. */
const MAX_QUERY_LENGTH = 6000;

export function queryFor(options: UploadOptions & { filename?: string }): string {
  const { tags, customMetadata } = options;
  return toQueryString({
    ...options,
    tags: tags && JSON.stringify(tags),
    customMetadata: customMetadata && JSON.stringify(customMetadata),
  });
}

export function fitsInQuery({ filename, options }: UploadDetails): boolean {
  return queryFor({ ...options, filename }).length <= MAX_QUERY_LENGTH;
}

export function newIdempotencyKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}
