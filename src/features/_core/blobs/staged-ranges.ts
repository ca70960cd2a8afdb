// A file that lies in staged objects is described as a list of ranges of those objects.
import type { LedgerDeps } from './deps.ts';
import { readObject } from './objects.ts';
import type { Location } from './repositories/locations.ts';

export interface StagedRange {
  location: Location;
  /** The size of the whole object, without any encryption. */
  objectSize: number;
  start: number;
  size: number;
}

export function wholeObject(location: Location, size: number): StagedRange {
  return { location, objectSize: size, start: 0, size };
}

export function isWholeObject({ size, objectSize }: StagedRange): boolean {
  return size === objectSize;
}

export function totalSize(parts: { size: number }[]): number {
  return parts.reduce((sum, { size }) => sum + size, 0);
}

/** Joins each range to the one before it, if it continues that one in the same object. */
export function mergeRanges(ranges: StagedRange[]): StagedRange[] {
  const merged: StagedRange[] = [];
  for (const range of ranges) {
    const last = merged.at(-1);
    if (last?.location.id === range.location.id && last.start + last.size === range.start)
      last.size += range.size;
    else merged.push({ ...range });
  }
  return merged;
}

/** Cuts a file at every multiple of `partSize`, and returns the ranges of each part. */
export function cutIntoParts(ranges: StagedRange[], partSize: number): StagedRange[][] {
  const parts: StagedRange[][] = [];
  let position = 0;
  for (const range of ranges)
    for (let taken = 0; taken < range.size; ) {
      if (position % partSize === 0) parts.push([]);
      const size = Math.min(range.size - taken, partSize - (position % partSize));
      parts.at(-1)?.push({ ...range, start: range.start + taken, size });
      taken += size;
      position += size;
    }
  return parts;
}

export async function* readRanges(deps: LedgerDeps, ranges: StagedRange[]): AsyncGenerator<Uint8Array> {
  for (const range of ranges) {
    const { location, objectSize, start, size } = range;
    const part = isWholeObject(range) ? undefined : { start, end: start + size - 1, size: objectSize };
    yield* readObject(deps, location, part, { isBulk: true });
  }
}
