import type { Transaction } from '../database/index.ts';
import { AppError, hasCode } from '../errors.ts';
import type { ByteSource } from '../storage/index.ts';
import type { LedgerDeps } from './deps.ts';
import { writeObject } from './objects.ts';
import { PendingWrites } from './pending-writes.ts';
import { lockAssembly, saveReceipt } from './repositories/assemblies.ts';
import { type Location, writeSwept } from './repositories/locations.ts';
import { type Slot, writeSlot } from './slots.ts';

/** A durable part of an unfinished upload. Hold it with `await using`: unless it is kept, it is given up. */
export interface WrittenPart extends AsyncDisposable {
  locationId: string;
  size: number;
  /** Runs one transaction, in which `record` must save the reference to the part. */
  keep(record: (trx: Transaction) => Promise<void>): Promise<void>;
}

export async function writePartAsObject(
  deps: LedgerDeps,
  organisationId: string,
  body: ByteSource,
): Promise<WrittenPart> {
  const writes = new PendingWrites(deps, organisationId);
  let size = 0;
  async function* measured(): AsyncGenerator<Uint8Array> {
    for await (const chunk of body) {
      size += chunk.length;
      yield chunk;
    }
  }
  try {
    const store = await deps.stores.findPrimaryStore(organisationId);
    const [location] = (await writes.reserveKeys(store.name, 1)) as [Location];
    await writeObject(deps, location, measured());
    return {
      locationId: location.id,
      size,
      keep: (record) =>
        writes.commit(deps.database.transact, async (trx, claim) => {
          await claim(location, { state: 'staged' });
          await record(trx);
        }),
      [Symbol.asyncDispose]: () => writes[Symbol.asyncDispose](),
    };
  } catch (error) {
    await writes[Symbol.asyncDispose]();
    throw error;
  }
}

export async function writePartInSlot(deps: LedgerDeps, slot: Slot, body: ByteSource): Promise<WrittenPart> {
  const { assembly, number, size } = slot;
  const receipt = await writeSlot(deps, slot, body).catch((error) => {
    throw hasCode(error, 'object_missing') ? writeSwept() : error;
  });
  return {
    locationId: assembly.location.id,
    size,
    keep: (record) =>
      deps.database.transact(async (trx) => {
        await record(trx);
        // Whoever closed the assembly saw this slot without a part, and may have written over it.
        if ((await lockAssembly(trx, assembly.id))?.isClosed !== false)
          throw new AppError(
            'upload_busy',
            'The part arrived while the upload was being completed. Send it again.',
          );
        await saveReceipt(trx, assembly.id, number, receipt);
      }),
    // The bytes of a part that is not kept stay in their slot, and are deleted with the assembly.
    [Symbol.asyncDispose]: async () => {},
  };
}
