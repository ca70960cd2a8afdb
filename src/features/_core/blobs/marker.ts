import { text } from 'node:stream/consumers';
import { DEFAULT_STORE } from '../config/index.ts';
import type { Database } from '../database/index.ts';
import { AppError, hasCode } from '../errors.ts';
import { readChunks, type Storage } from '../storage/index.ts';
import { MARKER_KEY } from '../storage/marker-file.ts';
import { storageUnavailable } from '../storage/types.ts';
import { addMarkedFolders, readMarkedFolders } from './repositories/marked-folders.ts';
import { sampleStoredKeys } from './repositories/stores.ts';

export { MARKER_KEY };

const TRUSTED_FOR_MS = 5000;

/**
 * The marker includes the store's name. Otherwise two stores that point at one bucket would treat each
 * other's objects as strays.
 */
export function markerText(databaseId: string, store: string): string {
  return store === DEFAULT_STORE ? databaseId : `${databaseId} ${store}`;
}

export async function readMarker(volume: Storage): Promise<string | undefined> {
  try {
    return (await text(readChunks(volume, MARKER_KEY))).trim();
  } catch (error) {
    if (hasCode(error, 'object_missing')) return undefined;
    // The marker is how a failed disk is told from one damaged object.
    if (hasCode(error, 'object_corrupt')) throw storageUnavailable('its marker cannot be read', error);
    throw error;
  }
}

/**
 * Ties a store to one database through a marker object, so that neither is used with the wrong counterpart.
 */
export class StoreMarker {
  private readonly expected: string;
  private readonly volumes: Storage[];
  private verifying: Promise<void> | undefined;
  private trustedUntil = 0;
  /** Whether the database is known to list all of `folders` as marked. */
  private isRecorded: boolean;

  constructor(
    private readonly name: string,
    private readonly storage: Storage,
    private readonly database: Database,
    /** The folder of each volume. A remote store has none. */
    private readonly folders: string[],
  ) {
    this.isRecorded = folders.length === 0;
    this.expected = markerText(database.id, name);
    this.volumes = storage.volumes ?? [storage];
  }

  /**
   * Throws unless the store belongs to this database, and writes the marker into a new store. Call it
   * before writing or deleting. The local driver also checks the marker on every write and delete.
   */
  async verify({ afresh = false } = {}): Promise<void> {
    if (afresh) this.trustedUntil = 0;
    if (Date.now() < this.trustedUntil) return;
    this.verifying ??= this.compare().finally(() => {
      this.verifying = undefined;
    });
    await this.verifying;
  }

  async adopt(): Promise<void> {
    await this.write(this.volumes);
    await this.record();
  }

  private async write(volumes: Storage[]): Promise<void> {
    for (const volume of volumes) await volume.put(MARKER_KEY, [Buffer.from(`${this.expected}\n`)]);
  }

  private async record(): Promise<void> {
    if (!this.isRecorded) await addMarkedFolders(this.database, this.folders);
    this.isRecorded = true;
  }

  private async compare(): Promise<void> {
    // Read before the markers, since another process records a folder only after marking it.
    const marked = this.isRecorded ? this.folders : await readMarkedFolders(this.database);
    this.isRecorded ||= this.folders.every((folder) => marked.includes(folder));
    const found = await Promise.all(this.volumes.map(readMarker));
    const foreign = found.find((named) => named !== undefined && named !== this.expected);
    if (foreign !== undefined) {
      const owner = foreign.startsWith(this.database.id)
        ? 'is already in use under another name'
        : 'belongs to another database';
      throw this.mismatch(`${owner}: its marker names ${foreign}, and this is ${this.expected}.`);
    }
    const unmarked = this.volumes.filter((_, at) => found[at] === undefined);
    const hadMarker = this.folders.some((folder, at) => found[at] === undefined && marked.includes(folder));
    if (unmarked.length > 0) await this.markIfOurs(unmarked, hadMarker);
    await this.record();
    this.trustedUntil = Date.now() + TRUSTED_FOR_MS;
  }

  private async markIfOurs(unmarked: Storage[], hadMarker: boolean): Promise<void> {
    const sample = await sampleStoredKeys(this.database.queries, this.name);
    const isNew = sample.length === 0 && !hadMarker;
    if (!isNew && this.volumes.length > 1)
      throw this.mismatch('has a disk without a marker: is it a new disk, or one that is not mounted?');
    const found = await Promise.all(sample.map(({ key }) => this.storage.stat(key)));
    // A few files prove nothing: earlier releases could write some into a bare mount point.
    if (!isNew && found.filter(Boolean).length * 2 <= sample.length)
      throw this.mismatch(
        "has no marker and lacks this database's files: is it the wrong bucket, or a disk that is not mounted?",
      );
    // Processes that start together all write the marker, and one may rename another's temporary file. That
    // failure is harmless if the marker is now correct.
    await this.write(unmarked).catch(async (error) => {
      if ((await Promise.all(this.volumes.map(readMarker))).some((named) => named !== this.expected))
        throw error;
    });
  }

  private mismatch(finding: string): AppError {
    const [which, argument] = this.name === DEFAULT_STORE ? ['', ''] : [` "${this.name}"`, ` ${this.name}`];
    return new AppError(
      'store_mismatch',
      `The store${which} ${finding} Nothing is written to it or deleted from it. Correct DATABASE_URL or the storage settings, or run "stowage stores adopt${argument}" if they are right.`,
    );
  }
}
