import type { SelectQueryBuilder } from 'kysely';
import { prepared, type Queries, type Tables } from '../database/index.ts';
import type { Damage } from '../database/schema/blobs.ts';
import { hasCode } from '../errors.ts';
import type { LedgerDeps } from './deps.ts';
import { LOCATION_COLUMNS, type Location } from './locations.ts';
import { isBadCopy, readObject } from './objects.ts';

/** A stored location, with what its bytes should be. */
export interface Copy extends Location {
  damage: Damage | null;
  blobId: string;
  organisationId: string;
  size: number;
  sha256: string;
}

/** Told of each piece that is read, and awaited, so that it can slow the reading down. */
export type OnRead = (bytes: number) => Promise<void> | void;

export function copies(db: Queries): SelectQueryBuilder<Tables, 'blobLocations' | 'blobs', Copy> {
  return db
    .selectFrom('blobLocations')
    .innerJoin('blobs', 'blobs.id', 'blobLocations.blobId')
    .select([...LOCATION_COLUMNS, 'damage', 'blobs.id as blobId', 'blobs.organisationId', 'size', 'sha256']);
}

const selectByBlob = prepared((db, { blobId }: { blobId: string }) =>
  copies(db).where('blobs.id', '=', blobId),
);

const selectByHash = prepared((db, { organisationId, sha256 }: Pick<Copy, 'organisationId' | 'sha256'>) =>
  copies(db).where('blobs.organisationId', '=', organisationId).where('sha256', '=', sha256),
);

export function listCopies(db: Queries, blobId: string): Promise<Copy[]> {
  return selectByBlob(db, { blobId });
}

export async function listCopiesByHash(
  db: Queries,
  organisationId: string,
  hashes: string[],
): Promise<Copy[]> {
  const found: Copy[] = [];
  for (const sha256 of new Set(hashes)) found.push(...(await selectByHash(db, { organisationId, sha256 })));
  return found;
}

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
  const { numUpdatedRows } = await deps.database.queries
    .updateTable('blobLocations')
    .set({ damage })
    .where('id', '=', copy.id)
    .where('state', '=', 'stored')
    .executeTakeFirstOrThrow();
  // Bytes are deleted only after their row has left `stored`, so a file deleted meanwhile is no finding.
  return numUpdatedRows > 0 ? damage : null;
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
