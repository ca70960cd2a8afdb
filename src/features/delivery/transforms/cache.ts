import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { KiB } from '../../../shared/lib/bytes.ts';
import { type Keyring, SealedFiles } from '../../_core/encryption/index.ts';
import { sha256Hex } from '../../_core/ids.ts';
import type { Logger } from '../../_core/logger.ts';
import { readChunks } from '../../_core/storage/index.ts';
import { LocalStorage } from '../../_core/storage/local.ts';
import type { Content } from '../content.ts';

/** Even the smallest file takes one block on disk. Counting in blocks also limits the number of files. */
const BLOCK = 4 * KiB;
const FOLDER = 'transforms';
const SWEEP_PAGE = 500;
const ABANDONED_DRAFT_MS = 3600_000;

export function cacheKey(blobId: string, recipe: object): string {
  return `${blobId.slice(-2)}/${blobId}_${sha256Hex(JSON.stringify(recipe)).slice(0, 32)}`;
}

function parseBlobId(key: string): string {
  return key.slice(key.indexOf('/') + 1, key.indexOf('_'));
}

/** Keeps transform results on local disk, and evicts the least recently used. Its files may be deleted at any time. */
export class ResultCache {
  private readonly files: LocalStorage;
  private readonly index: LRUCache<string, number>;
  private readonly sealed: SealedFiles | undefined;
  private readonly folder: string;
  private indexing: Promise<void> | undefined;

  constructor(
    private readonly caches: string,
    keyring: Keyring,
    maxSize: number,
    private readonly log: Logger,
  ) {
    // Each master key has its own folder, so that results from before a key change are neither served nor kept.
    this.folder = join(caches, keyring.currentId ? `${FOLDER}-${keyring.currentId}` : FOLDER);
    this.files = new LocalStorage(this.folder);
    this.sealed = keyring.currentId ? new SealedFiles(this.files, keyring) : undefined;
    this.index = new LRUCache({
      maxSize,
      sizeCalculation: (size) => Math.max(1, Math.ceil(size / BLOCK)) * BLOCK,
      disposeAfter: (_, key, reason) => reason === 'evict' && this.remove(key),
    });
  }

  async find(key: string): Promise<Omit<Content, 'version'> | undefined> {
    const { files, sealed } = this;
    this.index.get(key);
    if (sealed) {
      const found = await sealed.stat(key).catch(() => undefined);
      return found && { size: found.size, read: (range) => sealed.read(key, found, range) };
    }
    const found = await files.stat(key).catch(() => null);
    return found?.size ? { size: found.size, read: (range) => readChunks(files, key, range) } : undefined;
  }

  /** Writes a result atomically. A failure is only logged, because the request can still be served. */
  async keep(key: string, bytes: Uint8Array): Promise<void> {
    try {
      this.indexing ??= this.indexPresent();
      await this.indexing;
      await (this.sealed ?? this.files).put(key, [bytes]);
      await this.count(key, bytes.length);
    } catch (err) {
      this.log.warn({ err }, 'a transform could not be cached');
    }
  }

  /** Removes the results of deleted blobs, and the partial files that a crash left behind. */
  async sweep(existing: (blobIds: string[]) => Promise<Set<string>>): Promise<void> {
    const others = (await readdir(this.caches).catch(() => []))
      .filter((name) => name.startsWith(FOLDER))
      .map((name) => join(this.caches, name));
    for (const path of others) if (path !== this.folder) await rm(path, { recursive: true, force: true });
    const names = await Array.fromAsync(new Bun.Glob('*/*').scan(this.folder)).catch((): string[] => []);
    for (let start = 0; start < names.length; start += SWEEP_PAGE) {
      const page = names.slice(start, start + SWEEP_PAGE);
      const alive = await existing(page.map(parseBlobId));
      for (const key of page) {
        const isAbandoned =
          key.endsWith('.part') &&
          Bun.file(this.files.resolvePath(key)).lastModified < Date.now() - ABANDONED_DRAFT_MS;
        if (isAbandoned || !alive.has(parseBlobId(key))) await this.remove(key);
      }
    }
  }

  private async indexPresent(): Promise<void> {
    try {
      for await (const { key, size } of this.files.list('')) await this.count(key, size);
    } catch (err) {
      this.log.warn({ err }, 'the transform cache could not be read');
    }
  }

  private async count(key: string, size: number): Promise<void> {
    // The index refuses an entry that is larger than the whole cache, so its file must be removed here.
    if (!this.index.set(key, size).has(key)) await this.remove(key);
  }

  private async remove(key: string): Promise<void> {
    this.index.delete(key);
    await rm(this.files.resolvePath(key), { force: true }).catch((err) =>
      this.log.warn({ err }, 'a cached transform was not removed'),
    );
  }
}
