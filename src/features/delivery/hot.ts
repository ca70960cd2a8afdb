import type { IncomingMessage } from 'node:http';
import { LRUCache } from 'lru-cache';
import { KiB, MiB } from '../../shared/lib/bytes.ts';
import type { Journal } from '../_core/database/index.ts';
import type { CachedResponse } from '../_core/http/index.ts';
import { sha256Hex } from '../_core/ids.ts';
import { evaluatePreconditions, parsePreconditions, type Validators } from '../_core/input/preconditions.ts';
import { contentOfBytes, readAllBytes, type ServedFile } from './content.ts';
import { cacheHeaders, fileHeaders, fileValidators, type HeaderOptions } from './headers.ts';

/** The state of the cache just before the database was queried for a file. */
interface Snapshot {
  changeCount: number;
  takenAt: number;
}

interface Entry {
  file: ServedFile;
  body: Uint8Array;
  validators: Validators;
  ok: CachedResponse;
  notModified: CachedResponse;
  changeCount: number;
  freshUntil: number;
}

const MAX_FILE_SIZE = 512 * KiB;
const MAX_TOTAL_SIZE = 32 * MiB;
const ENTRY_OVERHEAD = 2 * KiB;
/** A file is cached only after this many requests, so a crawler's single pass evicts nothing. */
const MIN_REQUESTS = 4;
const REQUEST_WINDOW_MS = 10_000;
const MAX_COUNTED_URLS = 5000;
const MAX_KEY_LENGTH = 1000;
/** A change by another process goes unnoticed for this long. The manual promises two seconds. */
const FRESH_MS = 1000;
const MAX_IDLE_MS = 60_000;
/** Journal actions that cannot change what an existing URL returns. */
const HARMLESS_ACTIONS = new Set(['asset.created', 'asset.signed', 'asset.shared']);

function cacheKey({ url = '', headers }: IncomingMessage): string {
  return url.includes('format=auto') ? `${url}\n${headers.accept}` : url;
}

/**
 * Caches complete responses for small files that are requested often. An entry is fresh for a second,
 * or until this process changes something. The next request then queries the database, which renews it.
 */
export class HotFiles {
  private readonly requestCounts = new LRUCache<string, number>({
    max: MAX_COUNTED_URLS,
    ttl: REQUEST_WINDOW_MS,
    noUpdateTTL: true,
  });
  private readonly entries = new LRUCache<string, Entry>({
    maxSize: MAX_TOTAL_SIZE,
    sizeCalculation: ({ body }) => body.length + ENTRY_OVERHEAD,
  });
  private changeCount = 0;

  constructor(journal: Journal) {
    journal.watch((entries) => {
      if (entries.some(({ action }) => !HARMLESS_ACTIONS.has(action))) this.changeCount++;
    });
  }

  find(req: IncomingMessage): CachedResponse | undefined {
    if (req.method !== 'GET' || req.headers.range) return undefined;
    const entry = this.entries.get(cacheKey(req));
    if (entry?.changeCount !== this.changeCount || entry.freshUntil <= performance.now()) return undefined;
    const unmet = evaluatePreconditions(parsePreconditions(req.headers), entry.validators, 'read');
    if (unmet) return unmet.status === 304 ? entry.notModified : undefined;
    entry.file.onDownload?.();
    entry.file.onRead?.();
    return entry.ok;
  }

  /** Take this before looking a file up, so that a change during the lookup makes its entry stale. */
  snapshot(): Snapshot {
    return { changeCount: this.changeCount, takenAt: performance.now() };
  }

  /** Counts the request and, if the file is hot, caches it and returns a copy that reads from memory. */
  async remember(
    req: IncomingMessage,
    file: ServedFile,
    { download, expires }: HeaderOptions,
    { changeCount, takenAt }: Snapshot,
  ): Promise<ServedFile | undefined> {
    const key = cacheKey(req);
    const fits =
      file.size <= MAX_FILE_SIZE && key.length <= MAX_KEY_LENGTH && !file.presign && !file.mustRevalidate;
    // With `format=auto` percent-encoded, the key lacks the Accept header that the file depends on.
    if (!fits || req.method !== 'GET' || (file.variesByAccept && key === req.url)) return undefined;
    const body = await this.readIfHot(key, file);
    if (!body) return undefined;

    // These headers are reused for a while, and must never let a client cache beyond the signature.
    const options = { download, expires: expires && expires - FRESH_MS };
    const signatureEndsAt = performance.now() + (expires ?? Number.POSITIVE_INFINITY) - Date.now();
    this.entries.set(key, {
      file,
      body,
      validators: fileValidators(file),
      ok: { status: 200, headers: fileHeaders(file, options), body },
      notModified: { status: 304, headers: cacheHeaders(file, options), body: undefined },
      changeCount,
      freshUntil: Math.min(takenAt + FRESH_MS, signatureEndsAt),
    });
    return { ...file, ...contentOfBytes(body, file.version) };
  }

  /** Drops the entries that are no longer requested, so that a deleted file does not stay in memory. */
  sweep(): void {
    for (const [key, { freshUntil }] of [...this.entries.entries()])
      if (freshUntil < performance.now() - MAX_IDLE_MS) this.entries.delete(key);
  }

  private async readIfHot(key: string, file: ServedFile): Promise<Uint8Array | undefined> {
    const entry = this.entries.get(key);
    if (entry?.file.version === file.version) return entry.body;
    const count = (this.requestCounts.get(key) ?? 0) + 1;
    this.requestCounts.set(key, count);
    if (count < MIN_REQUESTS) return undefined;
    // If the read fails, the uncached response reads again and reports the failure.
    const body = await readAllBytes(file).catch(() => undefined);
    // Damaged bytes are not cached, because they would still be served after the file's repair.
    return body?.length === file.size && (!file.sha256 || sha256Hex(body) === file.sha256) ? body : undefined;
  }
}
