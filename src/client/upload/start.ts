import type { Asset, UploadOptions } from '../api.ts';
import type { Connection } from '../connection.ts';
import { Upload, type UploadAttempt } from './index.ts';
import { openSource, type SourceOptions, type UploadSource } from './source.ts';

export interface UploadSettings extends UploadOptions, UploadAttempt, SourceOptions {}

export function createUpload(
  api: Connection,
  file: UploadSource,
  { filename, contentType, size, ...options }: UploadOptions & SourceOptions,
): Upload {
  return new Upload(api, openSource(file, { filename, contentType, size }), options);
}

/** Runs an upload to its end. If it fails or is aborted, what was sent is dropped. */
export async function uploadFile(
  api: Connection,
  file: UploadSource,
  { signal, onProgress, onRetry, retryFor, ...options }: UploadSettings,
): Promise<Asset> {
  const upload = createUpload(api, file, options);
  try {
    return await upload.send({ signal, onProgress, onRetry, retryFor });
  } catch (error) {
    await upload.discard();
    throw error;
  }
}
