import { readdir, rm } from 'node:fs/promises';
import { join, sep } from 'node:path';
import { LRUCache } from 'lru-cache';
import { KiB } from '../../../shared/lib/bytes.ts';
import { SealedFiles } from '../../_core/encryption/index.ts';
import { sha256Hex } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import type { Logger } from '../../_core/logger.ts';
import { readChunks } from '../../_core/storage/index.ts';
import { LocalStorage } from '../../_core/storage/local.ts';
import type { Content } from '../content.ts';

/** Even the smallest file takes one block on disk. Counting in blocks also limits the number of files. */
const BLOCK = 4 * KiB;
const SWEEP_PAGE = 500;
const ABANDONED_DRAFT_MS = 3600_000;

/** The key of a blob's own bytes. The keys of the results that are made from it start with this. */
export function blobKey(blobId: string): string {
  return `${blobId.slice(-2)}/${blobId}_`;
}

export function resultKey(blobId: string, recipe: object): string {
  return blobKey(blobId) + sha256Hex(JSON.stringify(recipe)).slice(0, 32);
}

function parseBlobId(key: string): string {
  return key.slice(key.indexOf('/') + 1, key.indexOf('_'));
}

/**
 * Keeps files on local disk, encrypted if there is a master key, and evicts the least recently used. Its files may
 * be deleted at any time.
 */
export class DiskCache {
  private readonly files: LocalStorage;
  private readonly index: LRUCache<string, number>;
  private readonly sealed: SealedFiles | undefined;
  private readonly folder: string;
  private readonly log: Logger;
  private indexing: Promise<void> | undefined;

  /** Its folder is in `parent`, and has a name that starts with `name`. */
  constructor(
    { keyring, log }: Pick<Core, 'keyring' | 'log'>,
    private readonly parent: string,
    private readonly name: string,
    maxSize: number,
  ) {
    this.log = log;
    // Each master key has its own folder, so that results from before a key change are neither served nor kept.
    this.folder = join(parent, keyring.currentId ? `${name}-${keyring.currentId}` : name);
    this.files = new LocalStorage(this.folder);
    this.sealed = keyring.currentId ? new SealedFiles(this.files, keyring) : undefined;
    this.index = new LRUCache({
      maxSize,
      sizeCalculation: (size) => Math.max(1, Math.ceil(size / BLOCK)) * BLOCK,
      disposeAfter: (_, key, reason) => reason === 'evict' && this.remove(key),
    });
  }

  /** Where a key's file is, if it is cached. Returns nothing while files are encrypted. */
  plainPath(key: string): string | undefined {
    return this.sealed ? undefined : this.files.resolvePath(key);
  }

  /** Marks a file as recently used. Returns whether it is known to be cached. */
  touch(key: string): boolean {
    this.indexing ??= this.indexPresent();
    return this.index.get(key) !== undefined;
  }

  /** Like `touch`, for a path that `plainPath` gave. */
  touchPath(path: string): void {
    this.touch(path.slice(this.folder.length + 1).replace(sep, '/'));
  }

  async find(key: string): Promise<Omit<Content, 'version'> | undefined> {
    const { files, sealed } = this;
    this.touch(key);
    if (sealed) {
      const found = await sealed.stat(key).catch(() => undefined);
      return found && { size: found.size, read: (range) => sealed.read(key, found, range) };
    }
    const found = await files.stat(key).catch(() => null);
    if (!found?.size) return undefined;
    return {
      size: found.size,
      read: (range) => readChunks(files, key, range),
      locate: async () => ({ path: files.resolvePath(key) }),
    };
  }

  /** Writes a file atomically. A failure is only logged, because the request can still be served. */
  async keep(key: string, bytes: Uint8Array): Promise<boolean> {
    try {
      this.indexing ??= this.indexPresent();
      await this.indexing;
      await (this.sealed ?? this.files).put(key, [bytes]);
      await this.count(key, bytes.length);
      return true;
    } catch (err) {
      this.log.warn({ err, cache: this.name }, 'a file could not be cached');
      return false;
    }
  }

  /** Removes the files of deleted blobs, and the partial files that a crash left behind. */
  async sweep(existing: (blobIds: string[]) => Promise<Set<string>>): Promise<void> {
    const others = (await readdir(this.parent).catch(() => []))
      .filter((name) => new RegExp(`^${this.name}(-[0-9a-f]{16})?$`).test(name))
      .map((name) => join(this.parent, name));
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
      this.log.warn({ err, cache: this.name }, 'a cache could not be read');
    }
  }

  private async count(key: string, size: number): Promise<void> {
    // The index refuses an entry that is larger than the whole cache, so its file must be removed here.
    if (!this.index.set(key, size).has(key)) await this.remove(key);
  }

  async remove(key: string): Promise<void> {
    this.index.delete(key);
    await rm(this.files.resolvePath(key), { force: true }).catch((err) =>
      this.log.warn({ err, cache: this.name }, 'a cached file was not removed'),
    );
  }
}
