import type { SelectQueryBuilder } from 'kysely';
import { prepared, type Queries, type Tables } from '../../database/index.ts';
import type { Damage } from '../../database/schema/blobs.ts';
import { LOCATION_COLUMNS, type Location } from './locations.ts';

/** A stored location, with the size and hash that its bytes should have. */
export interface Copy extends Location {
  damage: Damage | null;
  blobId: string;
  organisationId: string;
  size: number;
  sha256: string;
}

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

export function listCopiesOfBlobs(db: Queries, blobIds: string[]): Promise<Copy[]> {
  return copies(db).where('blobs.id', 'in', blobIds).execute();
}

/** One page of a store's copies, in the order of their keys. */
export function listCopiesInStore(
  db: Queries,
  store: string,
  afterKey: string,
  limit: number,
): Promise<Copy[]> {
  return copies(db)
    .where('store', '=', store)
    .where('key', '>', afterKey)
    .orderBy('key')
    .limit(limit)
    .execute();
}

/** Returns false if the location is no longer in the state `stored`. */
export async function recordDamage(db: Queries, id: string, damage: Damage | null): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('blobLocations')
    .set({ damage })
    .where('id', '=', id)
    .where('state', '=', 'stored')
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0;
}
