import type { Transaction } from '../database/index.ts';
import { newId } from '../ids.ts';
import { chunksOf, type PutGrant } from '../storage/index.ts';
import { DEFAULT_STORE, type Location, newLocation } from './locations.ts';
import type { LedgerParts } from './parts.ts';

const ROWS_PER_INSERT = 1000;

/** The pieces of unfinished uploads. They never become blobs: completing an upload copies them. */
export class Staging {
  /** Whether clients can write to the store themselves. */
  readonly isDirect: boolean;

  constructor(private readonly parts: LedgerParts) {
    this.isDirect = parts.storage.direct !== undefined;
  }

  /** Names keys, in one folder, that a client may write until `heldUntil`. */
  async reserve(
    trx: Transaction,
    organisationId: string,
    count: number,
    heldUntil: Date,
  ): Promise<Location[]> {
    const folder = `staging/${newLocation().key}/`;
    const locations = Array.from({ length: count }, (_, index) => ({
      id: newId(),
      key: `${folder}${index + 1}`,
    }));
    const row = {
      organisationId,
      store: DEFAULT_STORE,
      state: 'staged' as const,
      touchedAt: new Date(),
      heldUntil,
    };
    for (let start = 0; start < count; start += ROWS_PER_INSERT) {
      const rows = locations
        .slice(start, start + ROWS_PER_INSERT)
        .map((location) => ({ ...row, ...location }));
      await trx.insertInto('blobLocations').values(rows).execute();
    }
    return locations;
  }

  async presignPut(key: string, grant: PutGrant): Promise<string> {
    const { direct } = this.parts.storage;
    if (!direct) throw new Error('This store takes no direct uploads');
    await this.parts.marker.verify();
    return direct.presignPut(key, grant);
  }

  /** The sizes, by key, of what has arrived at the keys reserved together with this one. */
  async arrivedBeside(key: string): Promise<Map<string, number>> {
    const found = await Array.fromAsync(this.parts.storage.list(key.slice(0, key.lastIndexOf('/') + 1)));
    return new Map(found.map((object) => [object.key, object.size]));
  }

  async *read(keys: string[]): AsyncGenerator<Uint8Array> {
    for (const key of keys) yield* chunksOf(this.parts.storage, key);
  }

  discard(trx: Transaction, locationIds: string[]): Promise<void> {
    return this.parts.disposal.queue(trx, locationIds);
  }
}
