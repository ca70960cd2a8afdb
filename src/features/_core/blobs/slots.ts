import { AppError } from '../errors.ts';
import type { Assembler, Draft } from '../storage/assembler.ts';
import type { ByteSource } from '../storage/index.ts';
import type { LedgerDeps } from './deps.ts';
import type { Assembly } from './repositories/assemblies.ts';

/** The place of one part in an assembly. */
export interface Slot {
  assembly: Assembly;
  number: number;
  size: number;
}

export const MAX_SLOTS = 10_000;

export function findAssembler({ stores }: LedgerDeps, { location }: Assembly): Assembler {
  const { assembler } = stores.get(location.store).storage;
  if (!assembler) throw new Error(`The store "${location.store}" cannot assemble objects`);
  return assembler;
}

export function toDraft({ location, handle }: Assembly): Draft {
  return { key: location.key, handle };
}

/** Throws before it passes on a byte too many, which would land in the next slot. */
async function* requireSlotSize(body: ByteSource, expected: number): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > expected) break;
    yield chunk;
  }
  if (size !== expected) throw new AppError('size_mismatch', `The part must have ${expected} bytes.`);
}

/** Returns the store's receipt. The caller must have the slot to itself. */
export async function writeSlot(deps: LedgerDeps, slot: Slot, body: ByteSource): Promise<string> {
  const { assembly, number, size } = slot;
  await deps.stores.get(assembly.location.store).marker.verify();
  const part = { number, size, start: (number - 1) * assembly.partSize };
  return findAssembler(deps, assembly).putPart(toDraft(assembly), part, requireSlotSize(body, size));
}
