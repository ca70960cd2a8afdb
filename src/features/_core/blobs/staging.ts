import type { Transaction } from '../database/index.ts';
import { newId } from '../ids.ts';
import type { ByteSource, PutGrant } from '../storage/index.ts';
import { Assemblies } from './assemblies.ts';
import type { LedgerDeps } from './deps.ts';
import { gather, type StagedPart } from './gather.ts';
import { deleteAssembly, lockAssembly, saveReceipt } from './repositories/assemblies.ts';
import { insertStaged, type Location, newLocation } from './repositories/locations.ts';
import type { Slot } from './slots.ts';
import { type WrittenPart, writePartAsObject, writePartInSlot } from './staged-part.ts';
import { readRanges, type StagedRange } from './staged-ranges.ts';

/** Manages the parts of unfinished uploads. A part never becomes a blob: completing the upload copies it. */
export class Staging {
  readonly assemblies: Assemblies;

  constructor(private readonly deps: LedgerDeps) {
    this.assemblies = new Assemblies(deps);
  }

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

  /** Writes a part into its slot or, without one, as an object of its own. */
  writePart(organisationId: string, body: ByteSource, slot?: Slot): Promise<WrittenPart> {
    return slot ? writePartInSlot(this.deps, slot, body) : writePartAsObject(this.deps, organisationId, body);
  }

  /** Ends the upload's assembly, if it has one, and returns where the file of these parts lies. */
  gather(uploadId: string, parts: StagedPart[]): Promise<StagedRange[]> {
    return gather(this.deps, uploadId, parts);
  }

  read(ranges: StagedRange[]): AsyncGenerator<Uint8Array> {
    return readRanges(this.deps, ranges);
  }

  /** Gives up one part. Returns false if it lay in a slot, whose space is freed only with the whole upload. */
  async discardPart(
    trx: Transaction,
    uploadId: string,
    number: number,
    locationId: string,
  ): Promise<boolean> {
    const isInSlot = (await lockAssembly(trx, uploadId))?.locationId === locationId;
    if (isInSlot) await saveReceipt(trx, uploadId, number, null);
    else await this.deps.disposal.queue(trx, [locationId]);
    return !isInSlot;
  }

  /** Queues an upload's assembly, and the parts at these locations, for deletion. */
  async discardUpload(trx: Transaction, uploadId: string, locationIds: string[]): Promise<void> {
    const assembly = await lockAssembly(trx, uploadId);
    if (assembly) await deleteAssembly(trx, uploadId);
    const ids = new Set(assembly ? [assembly.locationId, ...locationIds] : locationIds);
    await this.deps.disposal.queue(trx, [...ids]);
  }
}
