import { statfs } from 'node:fs/promises';
import { MiB } from '../../../shared/lib/bytes.ts';
import { sha256Hex } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { type ByteRange, type ByteSource, verified } from '../../_core/storage/index.ts';
import { contentOfBytes, readAllBytes, type StoredBlob } from '../content.ts';
import { blobKey, DiskCache } from './disk.ts';
import { SMALL_FILE } from './small-files.ts';

const MAX_FILE_SIZE = 8 * MiB;
/** A file is held in memory until it is written. Past this total, files pass by without being cached. */
const MAX_PENDING_SIZE = 32 * MiB;
/** Writes go one after another in this many queues, which leaves the other threads to uploads. */
const WRITE_QUEUES = 4;
/** The database and the image decoders may need the same disk. */
const MIN_FREE_SPACE = 512 * MiB;
const PAUSE_AFTER_FAILURE_MS = 60_000;
const MAX_VERIFIED_KEYS = 10_000;

/**
 * Keeps files from remote stores on local disk. Only delivery reads through it, so checks, repairs and backups
 * always see the store itself. A file is hashed before it is written, and again before it is sent.
 */
export class StoreCache {
  private readonly disk: DiskCache;
  /** The larger files that this process has hashed. A small file is hashed at every read. */
  private readonly verifiedKeys = new Set<string>();
  private readonly pendingKeys = new Set<string>();
  private pendingSize = 0;
  private readonly writeQueues: Promise<void>[] = Array(WRITE_QUEUES).fill(Promise.resolve());
  private pausedUntil = 0;

  constructor(private readonly core: Pick<Core, 'config' | 'database' | 'keyring' | 'ledger' | 'log'>) {
    const { folder, size } = core.config.storeCache;
    this.disk = new DiskCache(core, folder, 'store-files', Math.max(1, size));
    core.database.invalidations.onChange((ids) => {
      for (const key of ids.map(blobKey)) if (this.disk.touch(key)) void this.disk.remove(key);
    });
  }

  accepts({ size }: StoredBlob): boolean {
    return size > 0 && size <= Math.min(MAX_FILE_SIZE, this.core.config.storeCache.size);
  }

  /** Where the file is, if it is cached. Returns nothing while files are encrypted. */
  plainPath(blobId: string): string | undefined {
    return this.disk.plainPath(blobKey(blobId));
  }

  /** Marks the file as recently used, for a reader that goes by `plainPath`. */
  touch(blobId: string): void {
    this.disk.touch(blobKey(blobId));
  }

  async *read(blob: StoredBlob, range?: ByteRange): AsyncGenerator<Uint8Array> {
    let position = range?.start ?? 0;
    const end = range?.end ?? blob.size - 1;
    try {
      for await (const chunk of (await this.open(blob, range)) ?? []) {
        position += chunk.length;
        yield chunk;
      }
    } catch {
      // The copy is damaged, or was evicted meanwhile. The store has the rest.
      await this.disk.remove(blobKey(blob.blobId));
    }
    if (position > end) return;
    const isWhole = position === 0 && end === blob.size - 1;
    yield* isWhole ? this.readAndKeep(blob) : this.core.ledger.read(blob.blobId, { start: position, end });
  }

  sweep(existing: (blobIds: string[]) => Promise<Set<string>>): Promise<void> {
    return this.disk.sweep(this.core.config.storeCache.size > 0 ? existing : async () => new Set());
  }

  /** Returns nothing if the file is not cached, and throws if its copy is damaged. */
  private async open(
    { blobId, size, sha256 }: StoredBlob,
    range?: ByteRange,
  ): Promise<ByteSource | undefined> {
    const key = blobKey(blobId);
    const cached = await this.disk.find(key);
    if (!cached) return undefined;
    if (cached.size !== size) throw new Error('The cached file has the wrong size');
    const readVerified = (): ByteSource => verified(cached.read(), sha256);
    if (size <= SMALL_FILE)
      return contentOfBytes(await readAllBytes({ read: readVerified }), sha256).read(range);
    if (!this.verifiedKeys.has(key)) {
      for await (const _ of readVerified());
      if (this.verifiedKeys.size >= MAX_VERIFIED_KEYS) this.verifiedKeys.clear();
      this.verifiedKeys.add(key);
    }
    return cached.read(range);
  }

  private async *readAndKeep({ blobId, size, sha256 }: StoredBlob): AsyncGenerator<Uint8Array> {
    const key = blobKey(blobId);
    const source = this.core.ledger.read(blobId);
    const isBusy = this.pendingKeys.has(key) || this.pendingSize + size > MAX_PENDING_SIZE;
    if (isBusy || Date.now() < this.pausedUntil) return yield* source;

    this.pendingKeys.add(key);
    this.pendingSize += size;
    const since = this.core.database.invalidations.version;
    const bytes = Buffer.allocUnsafeSlow(size);
    let filled = 0;
    try {
      for await (const chunk of source) {
        if (filled + chunk.length <= size) bytes.set(chunk, filled);
        filled += chunk.length;
        yield chunk;
      }
    } finally {
      const queued = (this.writeQueues.shift() as Promise<void>).then(async () => {
        if (filled === size && sha256Hex(bytes) === sha256) await this.write(key, bytes);
        // The file may have been purged while it was on its way.
        if (this.core.database.invalidations.hasChanged([blobId], since)) await this.disk.remove(key);
        this.pendingKeys.delete(key);
        this.pendingSize -= size;
      });
      this.writeQueues.push(queued);
    }
  }

  private async write(key: string, bytes: Uint8Array): Promise<void> {
    if (Date.now() < this.pausedUntil) return;
    const space = await statfs(this.core.config.storeCache.folder).catch(() => undefined);
    if (space && space.bavail * space.bsize < MIN_FREE_SPACE)
      this.core.log.warn('the disk of the store cache is nearly full, so no files are added for now');
    else if (await this.disk.keep(key, bytes)) return;
    this.pausedUntil = Date.now() + PAUSE_AFTER_FAILURE_MS;
  }
}
