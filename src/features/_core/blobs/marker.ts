import { text } from 'node:stream/consumers';
import type { Database } from '../database/index.ts';
import { AppError, errorCode } from '../errors.ts';
import type { Storage } from '../storage/index.ts';

export const MARKER_KEY = '.stowage-marker';
const TRUSTED_FOR_MS = 5000;

function mismatch(finding: string): AppError {
  return new AppError(
    'unavailable',
    'store_mismatch',
    `${finding} Nothing is written to it or deleted from it. Correct DATABASE_URL or the storage settings, or run "stowage stores adopt" if they are right.`,
  );
}

/** Holds a store and a database together, so that neither is used with a stranger. */
export class StoreMarker {
  private verifying: Promise<void> | undefined;
  private trustedUntil = 0;

  constructor(
    private readonly storage: Storage,
    private readonly database: Database,
  ) {}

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
    await this.storage.put(MARKER_KEY, [Buffer.from(`${this.database.id}\n`)]);
  }

  private async compare(): Promise<void> {
    const named = await this.read();
    if (named === undefined) await this.markIfOurs();
    else if (named !== this.database.id) {
      throw mismatch(
        `The store belongs to another database: its marker names ${named}, and this is ${this.database.id}.`,
      );
    }
    this.trustedUntil = Date.now() + TRUSTED_FOR_MS;
  }

  private async read(): Promise<string | undefined> {
    try {
      return (await text(await this.storage.get(MARKER_KEY))).trim();
    } catch (error) {
      if (errorCode(error) === 'object_missing') return undefined;
      throw error;
    }
  }

  private async markIfOurs(): Promise<void> {
    const sample = await this.database.queries
      .selectFrom('blobLocations')
      .select('key')
      .where('state', '=', 'stored')
      .limit(10)
      .execute();
    const found = await Promise.all(sample.map(({ key }) => this.storage.stat(key)));
    if (sample.length > 0 && !found.some(Boolean)) {
      throw mismatch(
        "The store has no marker and lacks this database's files: is it the wrong bucket, or a disk that is not mounted?",
      );
    }
    await this.adopt();
  }
}
