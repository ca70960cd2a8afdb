import type { Damage } from '../database/schema/blobs.ts';
import { hasCode } from '../errors.ts';
import type { LedgerDeps } from './deps.ts';
import { isBadCopy, readObject } from './objects.ts';
import { type Copy, listCopiesByHash, recordDamage } from './repositories/copies.ts';
import type { Location } from './repositories/locations.ts';

/** Called and awaited for each chunk that is read, so that the caller can limit the rate. */
export type OnRead = (bytes: number) => Promise<void> | void;

export async function findDamage(
  deps: LedgerDeps,
  copy: Location & { sha256: string },
  onRead?: OnRead,
): Promise<Damage | null> {
  const hasher = new Bun.CryptoHasher('sha256');
  try {
    for await (const chunk of readObject(deps, copy)) {
      hasher.update(chunk);
      await onRead?.(chunk.length);
    }
  } catch (error) {
    // If the store is unavailable, the copy may still be intact, so it is not reported as damaged.
    if (!isBadCopy(error)) throw error;
    return hasCode(error, 'object_missing') ? 'missing' : 'corrupt';
  }
  return hasher.digest('hex') === copy.sha256 ? null : 'corrupt';
}

/** Hashes a whole copy, and records the damage that it finds, or clears an earlier record of damage. */
export async function examine(deps: LedgerDeps, copy: Copy, onRead?: OnRead): Promise<Damage | null> {
  const damage = await findDamage(deps, copy, onRead);
  if (damage === copy.damage) return damage;
  // An unmounted or failed disk makes every copy look damaged, so check the store before blaming this copy.
  if (damage) await deps.stores.get(copy.store).marker.verify({ afresh: true });
  const isStillStored = await recordDamage(deps.database.queries, copy.id, damage);
  // Bytes are deleted only after their row leaves the state `stored`. If it has, the file was deleted, not
  // damaged.
  return isStillStored ? damage : null;
}

/** Returns whether each of the organisation's blobs with these hashes has at least one intact copy. */
export async function examineContent(
  deps: LedgerDeps,
  organisationId: string,
  hashes: string[],
): Promise<boolean> {
  const found = await listCopiesByHash(deps.database.queries, organisationId, hashes);
  const hasSoundCopy = async (candidates: Copy[]): Promise<boolean> => {
    for (const copy of deps.stores.ranked(candidates)) if (!(await examine(deps, copy))) return true;
    return false;
  };
  const byBlob = Map.groupBy(found, (copy) => copy.blobId);
  return (await Promise.all([...byBlob.values()].map(hasSoundCopy))).every(Boolean);
}
