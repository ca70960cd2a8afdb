import { MiB } from '../../shared/lib/bytes.ts';
import type { Core } from '../_core/index.ts';
import type { ByteRange, ByteSource } from '../_core/storage/index.ts';
import { StoreCache } from './cache/store-cache.ts';
import type { Content, DiskLocation, StoredBlob } from './content.ts';

const LEND_FROM = 2 * MiB;

/** Opens stored blobs for delivery. Those in a remote store are read through the store cache. */
export class BlobContent {
  readonly storeCache: StoreCache;
  private readonly hasLocalStore: boolean;
  private readonly hasRemoteStore: boolean;

  constructor(private readonly core: Pick<Core, 'config' | 'database' | 'keyring' | 'ledger' | 'log'>) {
    const drivers = core.ledger.stores.all.map(({ config }) => config.driver);
    this.hasLocalStore = drivers.includes('local');
    this.hasRemoteStore = drivers.some((driver) => driver !== 'local');
    this.storeCache = new StoreCache(core);
  }

  open(blob: StoredBlob): Content {
    const { ledger } = this.core;
    const { blobId, size, sha256 } = blob;
    const mayRedirect = ledger.stores.all.some(
      ({ config }) => config.redirectFrom && size >= config.redirectFrom,
    );
    return {
      size,
      version: sha256,
      blobId,
      onRead: () => ledger.reads.note(blobId),
      read: (range) => this.read(blob, range, false),
      lend: size >= LEND_FROM ? (range) => this.read(blob, range, true) : undefined,
      locate: () => this.locate(blob),
      presign: mayRedirect ? (grant) => ledger.presignGet(blobId, grant) : undefined,
    };
  }

  private read(blob: StoredBlob, range: ByteRange | undefined, lent: boolean): ByteSource {
    const direct = (): ByteSource => this.core.ledger.read(blob.blobId, range, { lent });
    return this.mayCache(blob) ? this.readCachedIfRemote(blob, range, direct) : direct();
  }

  private async *readCachedIfRemote(
    blob: StoredBlob,
    range: ByteRange | undefined,
    direct: () => ByteSource,
  ): AsyncGenerator<Uint8Array> {
    const isLocal = this.hasLocalStore && (await this.core.ledger.locate(blob.blobId)).isLocal;
    yield* isLocal ? direct() : this.storeCache.read(blob, range);
  }

  private async locate(blob: StoredBlob): Promise<DiskLocation | undefined> {
    const found = this.hasLocalStore ? await this.core.ledger.locate(blob.blobId) : undefined;
    if (found?.isLocal) return found.path ? { path: found.path } : undefined;
    const path = this.mayCache(blob) && this.storeCache.plainPath(blob.blobId);
    return path ? { path, isInStoreCache: true } : undefined;
  }

  private mayCache(blob: StoredBlob): boolean {
    return this.hasRemoteStore && this.storeCache.accepts(blob);
  }
}
