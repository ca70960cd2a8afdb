import type { IncomingMessage } from 'node:http';
import { LRUCache } from 'lru-cache';
import { KiB, MiB } from '../../shared/lib/bytes.ts';
import type { Journal } from '../_core/database/index.ts';
import type { ReadyAnswer } from '../_core/http/index.ts';
import { sha256Hex } from '../_core/ids.ts';
import { evaluatePreconditions, parsePreconditions, type Validators } from '../_core/input/preconditions.ts';
import { contentOfBytes, type Opened, readAllBytes, type ServedFile } from './content.ts';
import { CROSS_ORIGIN_HEADERS, cacheHeaders, contentHeaders, fileValidators } from './headers.ts';

interface Kept {
  file: ServedFile;
  body: Uint8Array;
  validators: Validators;
  whole: ReadyAnswer;
  unchanged: ReadyAnswer;
  /** What `changes` was when the database was asked. */
  changes: number;
  trustedUntil: number;
}

const MAX_FILE = 512 * KiB;
const MEMORY = 32 * MiB;
const ENTRY_OVERHEAD = 2 * KiB;
/** So that a crawler's single pass, or one person's reload, pushes nothing out. */
const ASKED_TIMES = 4;
const ASKED_WITHIN_MS = 10_000;
const COUNTED_URLS = 5000;
const MAX_KEY = 1000;
/** Another process's change goes unnoticed for this long. The promise to users is two seconds. */
const TRUSTED_MS = 1000;
const KEPT_MS = 60_000;
const HARMLESS = new Set(['asset.created', 'asset.signed', 'asset.shared']);

function variesByAccept(url: string): boolean {
  return url.includes('format=auto');
}

function keyOf({ url = '', headers }: IncomingMessage): string {
  return variesByAccept(url) ? `${url}\n${headers.accept}` : url;
}

function answerOf(status: number, headers: Record<string, string>, body?: Uint8Array): ReadyAnswer {
  return { status, headers: Object.fromEntries([...CROSS_ORIGIN_HEADERS, ...Object.entries(headers)]), body };
}

/**
 * Whole answers to the small files that are asked for often. An answer is trusted for a second, or
 * until this process changes something. Then one request takes the ordinary way, which renews it.
 */
export class HotFiles {
  private readonly asked = new LRUCache<string, number>({
    max: COUNTED_URLS,
    ttl: ASKED_WITHIN_MS,
    noUpdateTTL: true,
  });
  private readonly kept = new LRUCache<string, Kept>({
    maxSize: MEMORY,
    sizeCalculation: ({ body }) => body.length + ENTRY_OVERHEAD,
  });
  private changes = 0;

  constructor(journal: Journal) {
    journal.watch((entries) => {
      if (entries.some(({ action }) => !HARMLESS.has(action))) this.changes++;
    });
  }

  answer(req: IncomingMessage): ReadyAnswer | undefined {
    if (req.method !== 'GET' || req.headers.range) return undefined;
    const kept = this.kept.get(keyOf(req));
    if (kept?.changes !== this.changes || kept.trustedUntil <= performance.now()) return undefined;
    const unmet = evaluatePreconditions(parsePreconditions(req.headers), kept.validators, 'read');
    if (unmet) return unmet.status === 304 ? kept.unchanged : undefined;
    kept.file.onDownload?.();
    kept.file.onRead?.();
    return kept.whole;
  }

  /** Runs `open`, and keeps what it gave if that is hot. */
  async opening(req: IncomingMessage, download: boolean, open: () => Promise<Opened>): Promise<Opened> {
    const { changes } = this;
    const askedAt = performance.now();
    const opened = await open();
    const { file, expires } = opened;
    const key = keyOf(req);
    const fits = file.size <= MAX_FILE && key.length <= MAX_KEY && !file.presign;
    if (!fits || req.method !== 'GET' || (file.variesByAccept && key === req.url)) return opened;
    const body = await this.bodyFor(key, file);
    if (!body) return opened;

    // The last to get this answer must not be told that it lasts beyond its signature.
    const caching = cacheHeaders(file, expires && expires - TRUSTED_MS);
    const described = {
      ...contentHeaders(file, download),
      'accept-ranges': 'bytes',
      'content-length': String(body.length),
    };
    this.kept.set(key, {
      file,
      body,
      validators: fileValidators(file),
      whole: answerOf(200, { ...caching, ...described }, body),
      unchanged: answerOf(304, caching),
      changes,
      trustedUntil: Math.min(
        askedAt + TRUSTED_MS,
        performance.now() + (expires ?? Number.POSITIVE_INFINITY) - Date.now(),
      ),
    });
    return { file: { ...file, ...contentOfBytes(body, file.version) }, expires };
  }

  /** Lets go of what nobody asks for any more, which may be a deleted file. */
  sweep(): void {
    for (const [key, { trustedUntil }] of [...this.kept.entries()])
      if (trustedUntil < performance.now() - KEPT_MS) this.kept.delete(key);
  }

  private async bodyFor(key: string, file: ServedFile): Promise<Uint8Array | undefined> {
    const kept = this.kept.get(key);
    if (kept?.file.version === file.version) return kept.body;
    const times = (this.asked.get(key) ?? 0) + 1;
    this.asked.set(key, times);
    if (times < ASKED_TIMES) return undefined;
    // The ordinary way reports a failure, unless the request needs no bytes.
    const body = await readAllBytes(file).catch(() => undefined);
    // Damaged bytes would outlive their repair here.
    return body?.length === file.size && (!file.sha256 || sha256Hex(body) === file.sha256) ? body : undefined;
  }
}
