import type { Connection } from '../connection.ts';
import type { UploadSource } from './source.ts';
import { type UploadSettings, uploadFile } from './start.ts';

/** Whether the argument names a stored file, as `{ assetId }` does, rather than being a file to upload. */
export function isChoice<Choice extends object>(value: Choice | UploadSource): value is Choice {
  if (!value || typeof value !== 'object' || Symbol.asyncIterator in value || 'getReader' in value)
    return false;
  return 'assetId' in value || Object.prototype.toString.call(value) === '[object Object]';
}

/** Uploads a file as temporary, so that it expires by itself if the record does not take it. Returns its id. */
export async function uploadForRecord(
  api: Connection,
  file: UploadSource,
  settings: UploadSettings,
): Promise<string> {
  return (await uploadFile(api, file, { temporary: true, ...settings })).id;
}
