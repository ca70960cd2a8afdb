import type { Damage } from '../database/schema/blobs.ts';
import { hasCode } from '../errors.ts';
import type { LedgerDeps } from './deps.ts';
import { isBadCopy, readObject } from './objects.ts';
import { type Copy, listCopiesByHash, recordDamage } from './repositories/copies.ts';
import type { Location } from './repositories/locations.ts';

/** Told of each piece that is read, and awaited, so that it can slow the reading down. */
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
    // A store that does not answer says nothing about the bytes.
    if (!isBadCopy(error)) throw error;
    return hasCode(error, 'object_missing') ? 'missing' : 'corrupt';
  }
  return hasher.digest('hex') === copy.sha256 ? null : 'corrupt';
}

/** Reads a copy whole, and puts on record what is wrong with it, or that nothing is. */
export async function examine(deps: LedgerDeps, copy: Copy, onRead?: OnRead): Promise<Damage | null> {
  const damage = await findDamage(deps, copy, onRead);
  if (damage === copy.damage) return damage;
  // A disk that has just been unmounted, or that fails every read, says nothing about this copy.
  if (damage) await deps.stores.get(copy.store).marker.verify({ afresh: true });
  const isStillStored = await recordDamage(deps.database.queries, copy.id, damage);
  // Bytes are deleted only after their row has left `stored`, so a file deleted meanwhile is no finding.
  return isStillStored ? damage : null;
}

/** Says whether each of these contents that the organisation has can be read whole from some copy. */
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
