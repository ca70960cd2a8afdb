import type { FileUrls } from '../delivery/index.ts';

const FILE_URL = /\/([\w-]{22})\/([\w-]+\.[\w-]+)$/;

/**
 * The URL keys that a URL may stand for, if it is one of this service's own. The host is not compared,
 * because a key is random, and an export outlives a change of domain or CDN.
 */
export function possibleUrlKeys(urls: FileUrls, text: string): string[] {
  const url = new URL(text);
  const [, urlKey, fileName] = FILE_URL.exec(url.pathname) ?? [];
  if (!urlKey || !fileName) return [];
  return urls.possibleKeys({
    urlKey,
    fileName,
    transform: { preset: url.searchParams.get('preset') ?? undefined },
  });
}
