import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Core } from '../../_core/index.ts';
import { readExactly, type ServedFile } from '../content.ts';
import { cachePolicy, fileHeaders } from '../headers.ts';
import { Bodies, isIntact } from './bodies.ts';
import { type Lookup, type LookupEntry, Lookups } from './lookups.ts';
import { SMALL_FILE, SmallFileReader } from './small-files.ts';

export type { Lookup, LookupEntry } from './lookups.ts';

export interface Body {
  bytes: Uint8Array;
  /** Call this once nothing reads the bytes any more, so that their memory is used again. */
  release?(): void;
}

/** Of MEMORY_CACHE_SIZE. The rest is for the bytes of small files. */
const LOOKUP_SHARE = 0.45;

function isIntactCopy(entry: LookupEntry, lookup: Lookup, bytes: Uint8Array): boolean {
  const checksum = crc32(bytes);
  if (checksum !== entry.checksum && !isIntact(lookup, bytes)) return false;
  entry.checksum = checksum;
  return true;
}

/** The memory caches of file URLs: what each resolves to, and apart from that the bytes of small files. */
export class FileCache {
  readonly lookups: Lookups;
  private readonly bodies: Bodies;
  private readonly reader: SmallFileReader;
  private started: Promise<void> | undefined;

  /** `countRead` does for a response from this cache what `onRead` and `onDownload` do for any other. */
  constructor(
    private readonly core: Pick<Core, 'config' | 'database'>,
    readonly countRead: (lookup: Lookup) => void,
  ) {
    const { memoryCacheSize, stores, home, storeCache } = core.config;
    this.lookups = new Lookups(core.database.invalidations, memoryCacheSize * LOOKUP_SHARE);
    this.bodies = new Bodies(memoryCacheSize * (1 - LOOKUP_SHARE));
    const roots = [...stores.values()].flatMap((store) => (store.driver === 'local' ? store.roots : []));
    this.reader = new SmallFileReader([...roots, storeCache.folder, join(home, 'cache')]);
  }

  /** See `Invalidations.catchUp`. */
  catchUp(): Promise<void> | undefined {
    return this.core.database.invalidations.catchUp();
  }

  /** Runs `open`, and caches its result under `key` unless the file rules that out. */
  async load(
    key: string,
    download: boolean,
    open: () => Promise<ServedFile>,
  ): Promise<{ file: ServedFile; cached?: { entry: LookupEntry; lookup: Lookup } }> {
    // If this fails, the first read that succeeds drops whatever was cached before it.
    this.started ??= this.core.database.invalidations.start().catch(() => {});
    await this.started;
    const checkedAt = this.core.database.invalidations.version;
    const file = await open();
    const { size, dependsOn, blobId, countsFor } = file;
    if (!dependsOn || file.presign) return { file };
    const location = size <= SMALL_FILE ? await file.locate?.() : undefined;
    const headers = fileHeaders(file, { download, expires: undefined }) as Lookup['headers'];
    const lookup: Lookup = { headers, size, dependsOn, blobId, countsFor, ...cachePolicy(file), ...location };
    return { file, cached: { entry: this.lookups.add(key, lookup, checkedAt), lookup } };
  }

  /** Returns the bytes if they are in memory, or can be read from disk without waiting. */
  readNow(entry: LookupEntry, lookup: Lookup): Body | undefined {
    const inMemory = this.bodies.find(lookup);
    if (inMemory) return { bytes: inMemory };
    const bytes = lookup.path ? this.reader.read(lookup.path, lookup.size) : undefined;
    if (!bytes || (lookup.isInStoreCache && !isIntactCopy(entry, lookup, bytes))) return undefined;
    this.bodies.offer(entry, lookup, bytes);
    return { bytes, release: () => this.reader.release(bytes) };
  }

  /** Returns nothing for a file that is too large to be read whole. */
  async read(entry: LookupEntry, lookup: Lookup, file: ServedFile): Promise<Body | undefined> {
    if (file.size > SMALL_FILE) return undefined;
    const body = this.readNow(entry, lookup);
    if (body) return body;
    const bytes = await readExactly(file);
    this.bodies.offer(entry, lookup, bytes);
    return { bytes };
  }

  /** Drops the entries that are out of date or idle, so that a deleted file does not stay in memory. */
  async sweep(): Promise<void> {
    this.bodies.keepOnly(await this.lookups.sweep());
  }
}
