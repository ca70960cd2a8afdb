import { AppError, hasCode } from '../errors.ts';
import type { ByteRange } from '../storage/index.ts';
import type { LedgerDeps } from './deps.ts';
import { examine } from './examine.ts';
import { isBadCopy, type ReadOptions, readObject } from './objects.ts';
import { type Copy, listCopies } from './repositories/copies.ts';
import type { Location } from './repositories/locations.ts';

function damaged(): AppError {
  return new AppError(
    'object_corrupt',
    'The stored bytes of this file are damaged. Upload it again, or repair it from a backup.',
  );
}

/** Returns the copies that are not known to be corrupt, the best first. Throws if the blob was deleted. */
export async function readableCopies(
  { database, stores }: Pick<LedgerDeps, 'database' | 'stores'>,
  blobId: string,
): Promise<Copy[]> {
  const found = await listCopies(database.queries, blobId);
  if (found.length === 0) throw new AppError('not_found', 'The file was deleted.');
  return stores.ranked(found.filter((copy) => copy.damage !== 'corrupt'));
}

/** Every object of an unmounted disk looks missing. If the store's marker is gone too, this returns that error instead. */
async function blameStoreIfAway(
  { stores }: LedgerDeps,
  { store }: Location,
  error: unknown,
): Promise<unknown> {
  if (!isBadCopy(error)) return error;
  return stores
    .get(store)
    .marker.verify({ afresh: true })
    .then(
      () => error,
      (storeError) => storeError,
    );
}

/** Reads one copy. It reports the copy as missing or damaged only if the store itself is still available. */
export async function* readCopy(deps: LedgerDeps, location: Location): AsyncGenerator<Uint8Array> {
  try {
    yield* readObject(deps, location);
  } catch (error) {
    throw await blameStoreIfAway(deps, location, error);
  }
}

/**
 * The copy that a decoder may open by its path. A decoder cannot switch copies after a read error,
 * so a local file that has a replica is read through first.
 */
export async function copyForDecoder(deps: LedgerDeps, blobId: string): Promise<Copy | undefined> {
  const [best, ...others] = await readableCopies(deps, blobId);
  if (!best || best.keyId || others.length === 0 || !deps.stores.get(best.store).storage.locate) return best;
  return examine(deps, best).then(
    (damage) => (damage ? undefined : best),
    () => undefined,
  );
}

/**
 * Reads from the first copy that works. If that copy fails midway, it continues at the same byte from
 * another. The list of copies is fetched again each time, since the blob may have been moved or deleted
 * meanwhile.
 */
export async function* readAny(
  deps: LedgerDeps,
  candidates: () => Promise<Copy[]>,
  range?: ByteRange,
  options?: ReadOptions,
): AsyncGenerator<Uint8Array> {
  const tried = new Set<string>();
  let failure: unknown;
  let position = range?.start ?? 0;
  for (;;) {
    const copy = (await candidates()).find(({ id }) => !tried.has(id));
    if (!copy) throw failure ?? damaged();
    tried.add(copy.id);
    const rest = { start: position, end: range?.end ?? copy.size - 1, size: copy.size };
    try {
      for await (const chunk of readObject(deps, copy, range || position > 0 ? rest : undefined, options)) {
        position += chunk.length;
        yield chunk;
      }
      if (position > rest.end) return;
      throw damaged();
    } catch (caught) {
      const error = await blameStoreIfAway(deps, copy, caught);
      const isAway = hasCode(error, 'storage_unavailable', 'store_mismatch');
      if ((!isAway && !isBadCopy(error)) || (position > 0 && position > rest.end)) throw error;
      if (isAway) deps.stores.get(copy.store).failedAt = Date.now();
      // Prefer the error of an unavailable store, because that store may still have the bytes.
      if (isAway || !failure) failure = error;
    }
  }
}
