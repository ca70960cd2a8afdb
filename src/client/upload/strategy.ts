import type { Asset, UploadOptions } from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';

export interface UploadInput {
  api: Connection;
  file: Blob;
  filename: string;
  options: UploadOptions;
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

export function queryFor({ filename, options }: UploadInput): string {
  const { tags, customMetadata } = options;
  return toQueryString({
    ...options,
    tags: tags && JSON.stringify(tags),
    customMetadata: customMetadata && JSON.stringify(customMetadata),
    filename,
  });
}

/** While a long completion runs, each call waits a few seconds for it. */
export async function complete(api: Connection, key: string, signal: AbortSignal): Promise<Asset> {
  for (;;) {
    const response = await api.call<Asset | { key: string }>(
      'POST',
      '/api/uploads/complete',
      { key },
      signal,
    );
    if ('id' in response) return response;
  }
}
