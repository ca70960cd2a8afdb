import type { Asset, UploadOptions } from '../types.ts';

export interface Attempt {
  signal: AbortSignal;
  /** How many of the file's bytes are on their way or have arrived. It can go down after a break. */
  onProgress(sent: number): void;
}

/** One way to get a file to the service. */
export interface Way {
  /** Goes on from wherever the last attempt stopped. */
  send(attempt: Attempt): Promise<Asset>;
  /** Frees what the service holds for an upload that will not be finished. */
  discard(): Promise<void>;
}

export function queryFor(file: File, options: UploadOptions): URLSearchParams {
  const query = new URLSearchParams({ filename: file.name });
  for (const [name, value] of Object.entries(options))
    if (value !== undefined) query.set(name, String(value));
  return query;
}
