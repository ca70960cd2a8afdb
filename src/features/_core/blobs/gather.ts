// Ends the assembly of an upload, and finds where the bytes of its file lie.

import { mapConcurrently } from '../../../shared/lib/concurrency.ts';
import { hasCode } from '../errors.ts';
import type { PartReceipt } from '../storage/assembler.ts';
import { objectMissing } from '../storage/types.ts';
import { LATE_WRITE_MS } from './copy-staged.ts';
import type { LedgerDeps } from './deps.ts';
import type { Assembly, SlotRow } from './repositories/assemblies.ts';
import * as repository from './repositories/assemblies.ts';
import type { Location } from './repositories/locations.ts';
import { findAssembler, MAX_SLOTS, toDraft, writeSlot } from './slots.ts';
import {
  cutIntoParts,
  mergeRanges,
  readRanges,
  type StagedRange,
  totalSize,
  wholeObject,
} from './staged-ranges.ts';

/** One part of a file. If its location is the assembly's, it lies in the slot with this number. */
export interface StagedPart extends Location {
  number: number;
  size: number;
}

type SlotState = Pick<SlotRow, 'number' | 'size' | 'receipt'>;

interface Closed {
  slots: SlotState[];
  /** The bytes that each slot needs to make the assembly equal the file. Missing if that cannot be done. */
  contents: StagedRange[][] | undefined;
}

const FILLS_AT_ONCE = 2;
/** Another node may be joining the same parts, and the store refuses a second call meanwhile. */
const JOIN_WAITS_MS = [0, 200, 1000];

/** Places the parts, given where each slot starts in the assembled object. */
function toRanges(
  { location }: Assembly,
  parts: StagedPart[],
  objectSize: number,
  slotStart: (number: number) => number,
): StagedRange[] {
  return mergeRanges(
    parts.map((part) =>
      part.id === location.id
        ? { location, objectSize, start: slotStart(part.number), size: part.size }
        : wholeObject(part, part.size),
    ),
  );
}

/** Places the parts in an object whose slots lie at fixed positions. */
function toFixedRanges(assembly: Assembly, parts: StagedPart[], objectSize: number): StagedRange[] {
  return toRanges(assembly, parts, objectSize, (number) => (number - 1) * assembly.partSize);
}

/** Whether every slot in use lies where the file needs it, and holds nothing that the file leaves out. */
function isAligned(assembly: Assembly, contents: StagedRange[][], slots: SlotState[]): boolean {
  const inAssembly = ({ location }: StagedRange): boolean => location.id === assembly.location.id;
  const isInPlace = (range: StagedRange, index: number): boolean =>
    !inAssembly(range) || range.start === index * assembly.partSize;
  return (
    contents.every((ranges, index) => ranges.every((range) => isInPlace(range, index))) &&
    slots.every(({ number, size, receipt }) => {
      const ranges = contents[number - 1] ?? [];
      return totalSize(ranges) === size && ranges.every((range) => inAssembly(range) === (receipt !== null));
    })
  );
}

/** Closes the assembly. The first call also claims the free slots that the file needs, so later calls see the same slots. */
function close(deps: LedgerDeps, assembly: Assembly, parts: StagedPart[]): Promise<Closed> {
  const { id, location, partSize } = assembly;
  const contents = cutIntoParts(toFixedRanges(assembly, parts, Number.POSITIVE_INFINITY), partSize);
  const isInPlace = !findAssembler(deps, assembly).join;
  return deps.database.transact(async (trx) => {
    const row = await repository.lockAssembly(trx, id);
    const before = await repository.listSlots(trx, id);
    const filled = new Set(before.filter(({ receipt }) => receipt !== null).map(({ number }) => number));
    if (!row || parts.some((part) => part.id === location.id && !filled.has(part.number)))
      throw objectMissing(location.key);
    await repository.closeAssembly(trx, id);
    if (!isInPlace) await repository.holdLocation(trx, location.id, new Date(Date.now() + LATE_WRITE_MS));

    // In place, the writer of an unfilled slot may still be running, and could change the file at any time.
    const hasOtherWriter = isInPlace && filled.size < before.length;
    if (hasOtherWriter || contents.length > MAX_SLOTS || !isAligned(assembly, contents, before))
      return { slots: before, contents: undefined };
    if (row.isClosed)
      return { slots: before, contents: before.length === contents.length ? contents : undefined };
    const needed = contents.map((ranges, index) => ({ number: index + 1, size: totalSize(ranges) }));
    await repository.insertSlots(trx, assembly, needed);
    return { slots: await repository.listSlots(trx, id), contents };
  });
}

/** Writes every slot that has no part. One that the file does not need gets zeros, since Ceph joins all parts or none. */
function fill(deps: LedgerDeps, assembly: Assembly, { slots, contents }: Closed): Promise<PartReceipt[]> {
  return mapConcurrently(slots, FILLS_AT_ONCE, async ({ number, size, receipt }) => {
    if (receipt !== null) return { number, receipt };
    const ranges = contents?.[number - 1];
    const body = ranges ? readRanges(deps, ranges) : [new Uint8Array(size)];
    return { number, receipt: await writeSlot(deps, { assembly, number, size }, body) };
  });
}

async function findSize({ stores }: LedgerDeps, { location }: Assembly): Promise<number | undefined> {
  return (await stores.get(location.store).storage.stat(location.key))?.size;
}

/** Returns false if another call has joined the parts, and throws if none has. */
async function joinOnce(
  deps: LedgerDeps,
  assembly: Assembly,
  listParts: () => Promise<PartReceipt[]>,
): Promise<boolean> {
  if ((await findSize(deps, assembly)) !== undefined) return false;
  try {
    await findAssembler(deps, assembly).join?.(toDraft(assembly), await listParts());
    return true;
  } catch (error) {
    for (const wait of hasCode(error, 'object_missing') ? [0] : JOIN_WAITS_MS) {
      await Bun.sleep(wait);
      if ((await findSize(deps, assembly)) !== undefined) return false;
    }
    throw error;
  }
}

async function gatherDirect(
  deps: LedgerDeps,
  assembly: Assembly,
  parts: StagedPart[],
): Promise<StagedRange[]> {
  await joinOnce(deps, assembly, async () => {
    const listed = await findAssembler(deps, assembly).direct?.listParts(toDraft(assembly));
    if (!listed) throw objectMissing(assembly.location.key);
    return listed;
  });
  await repository.closeAssembly(deps.database.queries, assembly.id);
  return toFixedRanges(assembly, parts, (await findSize(deps, assembly)) ?? 0);
}

/**
 * Returns the ranges that make up the file, in order. Usually that is the whole assembly. It is safe to
 * call this again, also with other parts, because no slot that holds a part is ever written again.
 */
export async function gather(
  deps: LedgerDeps,
  uploadId: string,
  parts: StagedPart[],
): Promise<StagedRange[]> {
  const assembly = await repository.findAssembly(deps.database.queries, uploadId);
  if (!assembly || parts.every((part) => part.id !== assembly.location.id))
    return parts.map((part) => wholeObject(part, part.size));
  if (assembly.isDirect) return gatherDirect(deps, assembly, parts);

  const closed = await close(deps, assembly, parts);
  const whole = [wholeObject(assembly.location, totalSize(parts))];
  if (!findAssembler(deps, assembly).join) {
    if (!closed.contents) return toFixedRanges(assembly, parts, Number.POSITIVE_INFINITY);
    await fill(deps, assembly, closed);
    return whole;
  }
  const isOurs = await joinOnce(deps, assembly, () => fill(deps, assembly, closed));
  if (isOurs && closed.contents) return whole;
  // Joining leaves no gap for a number without a slot, and only the last slot can be shorter than the others.
  const starts = new Map(closed.slots.map(({ number }, index) => [number, index * assembly.partSize]));
  return toRanges(assembly, parts, totalSize(closed.slots), (number) => starts.get(number) ?? 0);
}
