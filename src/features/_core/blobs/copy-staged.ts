import { AppError } from '../errors.ts';
import type { LedgerDeps } from './deps.ts';
import type { PendingWrites } from './pending-writes.ts';
import { holdLocation } from './repositories/assemblies.ts';
import type { Location } from './repositories/locations.ts';
import { isWholeObject, type StagedRange, totalSize } from './staged-ranges.ts';
import type { Store } from './stores.ts';

/** A store may go on with a copy or a join for this long after we have stopped waiting for it. */
export const LATE_WRITE_MS = 3600_000;

/**
 * Has the store copy staged bytes to a new pending key. Returns nothing if it cannot or will not, and the
 * caller must then stream the bytes.
 */
export async function copyStaged(
  { database, keyring, log }: LedgerDeps,
  writes: PendingWrites,
  { name, storage }: Store,
  ranges: StagedRange[],
): Promise<Location | undefined> {
  const isPlainHere = ranges.every(({ location }) => location.store === name && !location.keyId);
  if (keyring.currentId || !isPlainHere) return undefined;
  const pieces = ranges.map((range) => {
    const { location, start, size } = range;
    return { key: location.key, start, size, isWhole: isWholeObject(range) };
  });
  if (!storage.copier?.accepts(pieces)) return undefined;

  const [location] = (await writes.reserveKeys(name, 1)) as [Location];
  try {
    await storage.copier.copy(location.key, pieces);
    if ((await storage.stat(location.key))?.size === totalSize(ranges)) return location;
    log.warn({ store: name }, 'a copy inside the store has the wrong size, so the upload is streamed');
  } catch (err) {
    if (!(err instanceof AppError)) throw err;
    log.warn({ err, store: name }, 'the store did not copy an upload, so it is streamed');
    await holdLocation(database.queries, location.id, new Date(Date.now() + LATE_WRITE_MS));
  }
  return undefined;
}
