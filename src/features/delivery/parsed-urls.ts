import { LRUCache } from 'lru-cache';
import { parseBoolean } from '../../shared/lib/booleans.ts';
import { MiB } from '../../shared/lib/bytes.ts';
import { AppError } from '../_core/errors.ts';
import type { Transform } from '../_core/images/schemas.ts';
import { type PathLocation, parsePathUrl, pathAddress } from './path-urls.ts';
import { parseTransform, transformQuery } from './transforms/parameters.ts';
import { acceptedFormats } from './transforms/spec.ts';
import { FILE_PATH, type FileAddress, type FileUrls, type Grant } from './urls.ts';

/** A file URL whose signature, if it has one, is valid. */
export interface ParsedUrl extends Grant {
  urlKey: string;
  fileName: string;
  transform: Transform;
  /** Set for a URL by path. */
  location: PathLocation | undefined;
  download: boolean;
  /** The `v` parameter. */
  version: string | undefined;
}

/** The part of a parsed URL that a cached response needs. */
export interface UrlSummary extends Pick<ParsedUrl, 'version'> {
  expires: number | undefined;
  /** The same for all URLs that resolve alike, whatever their signatures, spelling and unknown parameters. */
  key: string;
  mayNegotiate?: boolean;
}

const MAX_SUMMARIES_SIZE = 8 * MiB;
const SUMMARY_OVERHEAD = 300;
/** Once the summaries are nearly full, only this share of new URLs is added, so that one-off URLs evict little. */
const REMEMBERED_SHARE = 0.1;

export function fileNotFound(): AppError {
  return new AppError(
    'not_found',
    'There is no file at this address. It may have been deleted or made private.',
  );
}

function parseFilePath(path: string): FileAddress {
  const [, urlKey, fileName] = FILE_PATH.exec(path) ?? [];
  if (!urlKey || !fileName) throw fileNotFound();
  return { urlKey, fileName };
}

function summarise(url: ParsedUrl): UrlSummary {
  const { urlKey, fileName, transform, expires, version, coversTransform, download, saveAs = '' } = url;
  const flags = `${expires === undefined ? '' : 's'}${coversTransform ? 'c' : ''}${download ? 'd' : ''}`;
  const parameters = transformQuery(transform);
  const path = `${urlKey}/${fileName}`;
  return {
    key: parameters || flags ? [path, parameters, flags, saveAs].join('\n') : path,
    expires,
    version,
    // A preset may ask for `format=auto` too.
    mayNegotiate: transform.format === 'auto' || transform.preset !== undefined,
  };
}

/** The key under which a URL's lookup is cached, for a client that sent this Accept header. */
export function lookupKey({ key, mayNegotiate }: UrlSummary, accept = ''): string {
  return mayNegotiate ? `${acceptedFormats(accept).join()}\n${key}` : key;
}

/** Parses file URLs. A `target` is the part of one after the files path, with its query. */
export class UrlParser {
  /** Saves parsing and verifying a URL again. Made-up queries can empty it, but leave the lookups alone. */
  private readonly summaries = new LRUCache<string, UrlSummary>({
    maxSize: MAX_SUMMARIES_SIZE,
    sizeCalculation: ({ key }, target) => key.length + target.length + SUMMARY_OVERHEAD,
  });

  constructor(private readonly urls: FileUrls) {}

  /** Throws on a malformed URL, and on a signature that is wrong, missing or expired. */
  parse(target: string): ParsedUrl {
    const [path = '', search] = target.split('?', 2);
    const query = new URLSearchParams(search);
    const location = parsePathUrl(path);
    const { urlKey, fileName } = location ? pathAddress(location) : parseFilePath(path);
    const transform = parseTransform(query);
    const { expires, coversTransform, saveAs } = this.urls.verify({ urlKey, fileName, transform }, query);
    const download = parseBoolean(query.get('download') ?? 'false') !== false;
    const version = query.get('v') ?? undefined;
    return { urlKey, fileName, transform, location, expires, coversTransform, saveAs, download, version };
  }

  /** Throws as `parse` does. */
  summarise(target: string): UrlSummary {
    if (FILE_PATH.test(target)) return { key: target, expires: undefined, version: undefined };
    const known = this.summaries.get(target);
    if (known && (known.expires === undefined || known.expires > Date.now())) return known;
    const summary = summarise(this.parse(target));
    const hasRoom = this.summaries.calculatedSize < MAX_SUMMARIES_SIZE * 0.9;
    if (hasRoom || Math.random() < REMEMBERED_SHARE) this.summaries.set(target, summary);
    return summary;
  }
}
