import type { Asset } from '../../../client/api.ts';

/** Saves the file as it was uploaded. */
export function downloadUrl(asset: Asset): string {
  const url = new URL(asset.original.url);
  url.searchParams.set('download', '1');
  return url.href;
}
