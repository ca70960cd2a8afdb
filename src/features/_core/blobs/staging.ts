import type { Transaction } from '../database/index.ts';
import { newId } from '../ids.ts';
import type { PutGrant } from '../storage/index.ts';
import type { LedgerDeps } from './deps.ts';
import { readObject } from './objects.ts';
import { insertStaged, type Location, newLocation } from './repositories/locations.ts';

/** Manages the parts of unfinished uploads. A part never becomes a blob: completing the upload copies it. */
export class Staging {
  constructor(private readonly deps: LedgerDeps) {}

  /** Whether the organisation's clients can write to its store themselves. */
  async isDirect(organisationId: string): Promise<boolean> {
    return (await this.deps.stores.findPrimaryStore(organisationId)).storage.direct !== undefined;
  }

  /**
   * Reserves keys in one folder, which a client may write until `heldUntil`. Returns none if the store
   * takes no direct uploads.
   */
  async reserve(
    trx: Transaction,
    organisationId: string,
    count: number,
    heldUntil: Date,
  ): Promise<{ id: string }[]> {
    const { name: store, storage } = await this.deps.stores.findPrimaryStore(organisationId, trx);
    if (!storage.direct) return [];
    const folder = `staging/${newLocation(store).key}/`;
    const locations = Array.from({ length: count }, (_, index) => ({
      id: newId(),
      key: `${folder}${index + 1}`,
    }));
    await insertStaged(trx, { organisationId, store, heldUntil }, locations);
    return locations;
  }

  async presignPut({ store, key }: Location, grant: PutGrant): Promise<string> {
    const { storage, marker } = this.deps.stores.get(store);
    if (!storage.direct) throw new Error('This store takes no direct uploads');
    await marker.verify();
    return storage.direct.presignPut(key, grant);
  }

  /** Returns the size of each object that has been uploaded to the keys reserved together with this one. */
  async listUploadedSizes({ store, key }: Location): Promise<Map<string, number>> {
    const { storage } = this.deps.stores.get(store);
    const found = await Array.fromAsync(storage.list(key.slice(0, key.lastIndexOf('/') + 1)));
    return new Map(found.map((object) => [object.key, object.size]));
  }

  async *read(locations: Location[]): AsyncGenerator<Uint8Array> {
    for (const location of locations) yield* readObject(this.deps, location);
  }

  discard(trx: Transaction, locationIds: string[]): Promise<void> {
    return this.deps.disposal.queue(trx, locationIds);
  }
}
