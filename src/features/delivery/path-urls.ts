// In a bucket with `servesByPath`, a public file is also at `b/BUCKET-ID/PATH` under the files path.
import type { Config } from '../_core/config/index.ts';
import { isId } from '../_core/ids.ts';
import { type FileAddress, publicFilesUrl } from './urls.ts';

const PATH_URL = /^b\/([^/]+)\/(.+)$/;
/** So many digits of the content's SHA-256 make a URL that names one version. */
const VERSION_DIGITS = 16;

export interface PathLocation {
  bucketId: string;
  path: string;
}

export function bucketBaseUrl(config: Config, bucketId: string): string {
  return `${publicFilesUrl(config)}/${pathAddress({ bucketId, path: '' }).urlKey}`;
}

export function pathAddress({ bucketId, path }: PathLocation): FileAddress {
  return { urlKey: `b/${bucketId}`, fileName: path.split('/').map(encodeURIComponent).join('/') };
}

/** Returns undefined for any other URL, and for a path that no file can have. */
export function parsePathUrl(urlPath: string): PathLocation | undefined {
  const [, bucketId = '', encoded = ''] = PATH_URL.exec(urlPath) ?? [];
  if (!isId(bucketId)) return undefined;
  try {
    const path = decodeURIComponent(encoded);
    return path.includes('\0') ? undefined : { bucketId, path };
  } catch {
    return undefined;
  }
}

/** Whether the `v` parameter names this very content. Any other value is ignored, as a cache buster would be. */
export function namesVersion(version: string, sha256: string): boolean {
  return version.length >= VERSION_DIGITS && sha256.startsWith(version);
}
