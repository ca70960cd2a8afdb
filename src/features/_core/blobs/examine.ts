import type { SelectQueryBuilder } from 'kysely';
import type { Queries, Tables } from '../database/index.ts';
import type { Damage } from '../database/schema/blobs.ts';
import { errorCode } from '../errors.ts';
import { chunksOf, type Storage } from '../storage/index.ts';
import type { LedgerParts } from './parts.ts';

/** A stored location, with what its bytes should be. */
export interface Copy {
  id: string;
  key: string;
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
    .select([
      'blobLocations.id',
      'key',
      'damage',
      'blobs.id as blobId',
      'blobs.organisationId',
      'size',
      'sha256',
    ]);
}

async function damageOf(storage: Storage, copy: Copy, onRead?: OnRead): Promise<Damage | null> {
  const hasher = new Bun.CryptoHasher('sha256');
  try {
    for await (const chunk of chunksOf(storage, copy.key)) {
      hasher.update(chunk);
      await onRead?.(chunk.length);
    }
  } catch (error) {
    // A store that does not answer says nothing about the bytes.
    if (errorCode(error) !== 'object_missing') throw error;
    return 'missing';
  }
  return hasher.digest('hex') === copy.sha256 ? null : 'corrupt';
}

/** Reads a copy whole, and puts on record what is wrong with it, or that nothing is. */
export async function examine(
  { storage, database, marker }: LedgerParts,
  copy: Copy,
  onRead?: OnRead,
): Promise<Damage | null> {
  const damage = await damageOf(storage, copy, onRead);
  if (damage === copy.damage) return damage;
  // A disk that has just been unmounted has lost nothing.
  if (damage === 'missing') await marker.verify({ afresh: true });
  const { numUpdatedRows } = await database.queries
    .updateTable('blobLocations')
    .set({ damage })
    .where('id', '=', copy.id)
    .where('state', '=', 'stored')
    .executeTakeFirstOrThrow();
  // Bytes are deleted only after their row has left `stored`, so a file deleted meanwhile is no finding.
  return numUpdatedRows > 0 ? damage : null;
}

/** Examines the organisation's copies of these contents, if it has any, and says whether all are sound. */
export async function examineContent(
  parts: LedgerParts,
  organisationId: string,
  hashes: string[],
): Promise<boolean> {
  if (hashes.length === 0) return true;
  const found = await copies(parts.database.queries)
    .where('blobs.organisationId', '=', organisationId)
    .where('sha256', 'in', hashes)
    .execute();
  return !(await Promise.all(found.map((copy) => examine(parts, copy)))).some(Boolean);
}
