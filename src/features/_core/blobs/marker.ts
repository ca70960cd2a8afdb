import { text } from 'node:stream/consumers';
import { DEFAULT_STORE } from '../config/index.ts';
import type { Database } from '../database/index.ts';
import { AppError, errorCode } from '../errors.ts';
import { chunksOf, type Storage } from '../storage/index.ts';
import { storageUnavailable } from '../storage/types.ts';

export const MARKER_KEY = '.stowage-marker';
const TRUSTED_FOR_MS = 5000;

async function readMarker(volume: Storage): Promise<string | undefined> {
  try {
    return (await text(chunksOf(volume, MARKER_KEY))).trim();
  } catch (error) {
    if (errorCode(error) === 'object_missing') return undefined;
    // The marker is how a failed disk is told from one damaged object.
    if (errorCode(error) === 'object_corrupt') throw storageUnavailable('its marker cannot be read', error);
    throw error;
  }
}

/** Holds a store and a database together, so that neither is used with a stranger. */
export class StoreMarker {
  /** Names the store too, or two names for one bucket would each take the other's objects for strays. */
  private readonly expected: string;
  private readonly volumes: Storage[];
  private verifying: Promise<void> | undefined;
  private trustedUntil = 0;

  constructor(
    private readonly name: string,
    private readonly storage: Storage,
    private readonly database: Database,
  ) {
    this.expected = name === DEFAULT_STORE ? database.id : `${database.id} ${name}`;
    this.volumes = storage.volumes ?? [storage];
  }

  /** Call before writing or deleting. Marks a new store. */
  async verify({ afresh = false } = {}): Promise<void> {
    if (afresh) this.trustedUntil = 0;
    if (Date.now() < this.trustedUntil) return;
    this.verifying ??= this.compare().finally(() => {
      this.verifying = undefined;
    });
    await this.verifying;
  }

  async adopt(): Promise<void> {
    for (const volume of this.volumes) await volume.put(MARKER_KEY, [Buffer.from(`${this.expected}\n`)]);
  }

  private async compare(): Promise<void> {
    const found = await Promise.all(this.volumes.map(readMarker));
    const foreign = found.find((named) => named !== undefined && named !== this.expected);
    if (foreign !== undefined) {
      const owner = foreign.startsWith(this.database.id)
        ? 'is already in use under another name'
        : 'belongs to another database';
      throw this.mismatch(`${owner}: its marker names ${foreign}, and this is ${this.expected}.`);
    }
    if (found.includes(undefined)) await this.markIfOurs();
    this.trustedUntil = Date.now() + TRUSTED_FOR_MS;
  }

  private async markIfOurs(): Promise<void> {
    const sample = await this.database.queries
      .selectFrom('blobLocations')
      .select('key')
      .where('store', '=', this.name)
      .where('state', '=', 'stored')
      .limit(10)
      .execute();
    if (sample.length > 0 && this.volumes.length > 1)
      throw this.mismatch('has a disk without a marker: is it a new disk, or one that is not mounted?');
    const found = await Promise.all(sample.map(({ key }) => this.storage.stat(key)));
    if (sample.length > 0 && !found.some(Boolean))
      throw this.mismatch(
        "has no marker and lacks this database's files: is it the wrong bucket, or a disk that is not mounted?",
      );
    // Processes that start together each write it, and one may find its draft renamed by another.
    await this.adopt().catch(async (error) => {
      if ((await Promise.all(this.volumes.map(readMarker))).some((named) => named !== this.expected))
        throw error;
    });
  }

  private mismatch(finding: string): AppError {
    const [which, argument] = this.name === DEFAULT_STORE ? ['', ''] : [` "${this.name}"`, ` ${this.name}`];
    return new AppError(
      'unavailable',
      'store_mismatch',
      `The store${which} ${finding} Nothing is written to it or deleted from it. Correct DATABASE_URL or the storage settings, or run "stowage stores adopt${argument}" if they are right.`,
    );
  }
}
