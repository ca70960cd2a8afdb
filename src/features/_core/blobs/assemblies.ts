import type { Transaction } from '../database/index.ts';
import { AppError } from '../errors.ts';
import type { Assembler } from '../storage/assembler.ts';
import type { LedgerDeps } from './deps.ts';
import { PendingWrites } from './pending-writes.ts';
import type { Assembly } from './repositories/assemblies.ts';
import * as repository from './repositories/assemblies.ts';
import type { Location } from './repositories/locations.ts';
import { findAssembler, MAX_SLOTS, type Slot, toDraft } from './slots.ts';

export interface NewAssembly {
  /** The id of the upload. */
  id: string;
  organisationId: string;
  partSize: number;
  /** Set if the client will write the parts itself, which it may do until this time. */
  directUntil?: Date;
  /** Must lock the upload, and throw if it has ended. */
  confirm(trx: Transaction): Promise<unknown>;
}

/**
 * An assembly is one staged object into which an upload's parts are written, so that they need not be
 * written again when the upload is completed. Part N has the slot N, and each slot is given out once.
 * A part without a slot, such as one that is sent a second time, is staged as an object of its own.
 */
export class Assemblies {
  private readonly opening = new Map<string, Promise<Assembly | undefined>>();

  constructor(private readonly deps: LedgerDeps) {}

  find(id: string): Promise<Assembly | undefined> {
    return repository.findAssembly(this.deps.database.queries, id);
  }

  /** Returns the upload's assembly, and creates it if need be. Returns nothing if the store cannot have one. */
  async open(wanted: NewAssembly): Promise<Assembly | undefined> {
    const found = await this.find(wanted.id);
    if (found) return found;
    return this.opening.getOrInsertComputed(wanted.id, () =>
      this.create(wanted).finally(() => this.opening.delete(wanted.id)),
    );
  }

  /** Returns nothing if the slot has been given out before, or the assembly takes no more parts. */
  async claimSlot(assembly: Assembly, number: number, size: number): Promise<Slot | undefined> {
    const { database, keyring } = this.deps;
    if (assembly.isClosed || assembly.isDirect || keyring.currentId || number > MAX_SLOTS) return undefined;
    const claimed = await database.transact(async (trx) =>
      (await repository.lockAssembly(trx, assembly.id))?.isClosed === false
        ? repository.insertSlots(trx, assembly, [{ number, size }])
        : [],
    );
    return claimed.length > 0 ? { assembly, number, size } : undefined;
  }

  async presignPart(
    assembly: Assembly,
    number: number,
    grant: { size: number; seconds: number },
  ): Promise<string> {
    const { direct } = findAssembler(this.deps, assembly);
    if (!direct) throw new Error('This store takes no direct uploads');
    await this.deps.stores.get(assembly.location.store).marker.verify();
    return direct.presignPart(toDraft(assembly), number, grant);
  }

  /** Lists the parts that a client has written to the store itself. */
  async listDirectParts(assembly: Assembly): Promise<{ number: number; size: number }[]> {
    const { id, location, partSize } = assembly;
    const listed = await findAssembler(this.deps, assembly).direct?.listParts(toDraft(assembly));
    if (listed) return listed;
    // The parts have been joined, or the store has dropped them. Either way their URLs work no longer.
    await repository.closeAssembly(this.deps.database.queries, id);
    const size = (await this.deps.stores.get(location.store).storage.stat(location.key))?.size ?? 0;
    return Array.from({ length: Math.ceil(size / partSize) }, (_, index) => ({
      number: index + 1,
      size: Math.min(partSize, size - index * partSize),
    }));
  }

  private async create(wanted: NewAssembly): Promise<Assembly | undefined> {
    const { database, stores, keyring } = this.deps;
    const { id, organisationId, partSize, directUntil } = wanted;
    const { name, storage } = await stores.findPrimaryStore(organisationId);
    const { assembler } = storage;
    // An encrypted object is one stream under one key, which parts cannot be written into separately.
    if (!assembler || keyring.currentId || partSize < assembler.minPartSize) return undefined;
    if (directUntil ? !assembler.direct : partSize > assembler.maxPartSize) return undefined;

    await using writes = new PendingWrites(this.deps, organisationId);
    const [location] = (await writes.reserveKeys(name, 1)) as [Location];
    const handle = await this.start(assembler, location, directUntil !== undefined);
    if (handle === undefined) return undefined;
    await writes.commit(database.transact, async (trx, claim) => {
      await wanted.confirm(trx);
      const row = { id, organisationId, locationId: location.id, handle, partSize, isClosed: false };
      // Another node may have been first. This draft then stays pending, and is deleted.
      if (!(await repository.insertAssembly(trx, { ...row, isDirect: directUntil !== undefined }))) return;
      await claim(location, { state: 'staged' });
      if (directUntil) await repository.holdLocation(trx, location.id, directUntil);
    });
    return await this.find(id);
  }

  private async start(
    assembler: Assembler,
    location: Location,
    isDirect: boolean,
  ): Promise<string | undefined> {
    const { store, key } = location;
    try {
      const handle = await assembler.start(key);
      // Listing parts needs a permission of its own, and without it the upload could never be completed.
      if (isDirect && !(await assembler.direct?.listParts({ key, handle }))) return undefined;
      return handle;
    } catch (err) {
      if (!(err instanceof AppError)) throw err;
      this.deps.log.warn({ err, store }, 'the store cannot assemble an upload, so its parts are kept apart');
      return undefined;
    }
  }
}
