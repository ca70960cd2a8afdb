import type { Asset } from '../../../client/api.ts';

/** Returns a URL that downloads the original file. */
export function downloadUrl(asset: Asset): string {
  const url = new URL(asset.original.url);
  url.searchParams.set('download', '1');
  return url.href;
}
