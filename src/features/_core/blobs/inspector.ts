import type { StoreConfig } from '../config/index.ts';
import type { Database } from '../database/index.ts';
import type { Storage } from '../storage/index.ts';
import { MARKER_KEY, readMarker } from './marker.ts';
import { readMarkedFolders } from './repositories/marked-folders.ts';
import { sampleStoredKeys } from './repositories/stores.ts';

export { isPaused as areDeletionsPaused } from './repositories/deletions.ts';
export { requireStoredKeys } from './repositories/master-keys.ts';

/** Looks at a store without writing to it, so it also works before there is an installation. */
export class StoreInspector {
  constructor(
    readonly name: string,
    readonly config: StoreConfig,
    private readonly storage: Storage,
  ) {}

  get takesDirectUploads(): boolean {
    return this.storage.direct !== undefined;
  }

  /** Throws unless the store can be listed. Returns the marker of each of its volumes. */
  async readMarkers(): Promise<(string | undefined)[]> {
    await this.storage.list('')[Symbol.asyncIterator]().next();
    return Promise.all((this.storage.volumes ?? [this.storage]).map(readMarker));
  }

  /** Whether the database has files in this store, or has marked one of its folders before. */
  async wasUsedBy(database: Database): Promise<boolean> {
    const roots = this.config.driver === 'local' ? this.config.roots : [];
    if ((await readMarkedFolders(database)).some((folder) => roots.includes(folder))) return true;
    return (await sampleStoredKeys(database.queries, this.name)).length > 0;
  }

  async allowsUploadsFrom(origin: string): Promise<boolean> {
    return (await this.storage.direct?.allows(origin)) ?? false;
  }

  /** A presigned URL of the marker, at the address that browsers are given. Undefined if the store cannot sign. */
  async presignMarker(): Promise<string | undefined> {
    return this.storage.presignGet?.(MARKER_KEY, {
      seconds: 3600,
      contentType: undefined,
      contentDisposition: undefined,
    });
  }
}
