import { randomBytes } from 'node:crypto';
import type { Queries, Row } from '../database/index.ts';
import type { WrappedKey } from '../encryption/index.ts';
import { AppError } from '../errors.ts';
import { newId } from '../ids.ts';

export type Location = Pick<Row<'blobLocations'>, 'id' | 'store' | 'key' | 'keyId' | 'wrappedKey'>;

export const LOCATION_COLUMNS = ['blobLocations.id', 'store', 'key', 'keyId', 'wrappedKey'] as const;

/** 4,096 folders: ten million objects put about 2,400 in each. */
export function newLocation(store: string, wrapped?: WrappedKey): Location {
  const random = randomBytes(16).toString('hex');
  return {
    id: newId(),
    store,
    key: `${random.slice(0, 3)}/${random.slice(3)}`,
    keyId: null,
    wrappedKey: null,
    ...wrapped,
  };
}

export async function insertPending(
  db: Queries,
  organisationId: string | null,
  locations: Location[],
): Promise<void> {
  const row = { organisationId, state: 'pending' as const, touchedAt: new Date() };
  await db
    .insertInto('blobLocations')
    .values(locations.map((location) => ({ ...row, ...location })))
    .execute();
}

export async function renewPending(db: Queries, ids: string[]): Promise<void> {
  await db
    .updateTable('blobLocations')
    .set({ touchedAt: new Date() })
    .where('id', 'in', ids)
    .where('state', '=', 'pending')
    .execute();
}

/** Ends a write's time as pending. Fails if a sweep came first. */
export async function claimPending(
  db: Queries,
  id: string,
  as: { state: 'stored'; blobId: string } | { state: 'staged' },
): Promise<void> {
  const claimed = await db
    .updateTable('blobLocations')
    .set({ ...as, touchedAt: new Date() })
    .where('id', '=', id)
    .where('state', '=', 'pending')
    .returning('id')
    .executeTakeFirst();
  if (!claimed)
    throw new AppError(
      'unavailable',
      'write_swept',
      'A sweep removed the upload before it finished. Send it again.',
    );
}

/**
 * Gives up a write, unless it was committed after all, and returns the ids to delete. A sweep may
 * have deleted the key before the writer's bytes landed. So the row is put back if it is gone, and
 * gets a new id if it is not, which keeps that sweep from removing it.
 */
export async function abandon(
  db: Queries,
  { store, key }: Pick<Location, 'store' | 'key'>,
): Promise<string[]> {
  const doomed = { id: newId(), state: 'deleting' as const, touchedAt: new Date() };
  const rows = await db
    .insertInto('blobLocations')
    .values({ ...doomed, store, key })
    .onConflict((conflict) =>
      conflict
        .columns(['store', 'key'])
        .doUpdateSet(doomed)
        .where('blobLocations.state', 'in', ['pending', 'deleting']),
    )
    .returning('id')
    .execute();
  return rows.map((row) => row.id);
}

/** Gives a blob whose bytes could not be had a location that says so. */
export async function insertLost(
  db: Queries,
  { id: blobId, organisationId }: { id: string; organisationId: string },
  store: string,
): Promise<void> {
  const lost = { state: 'stored', damage: 'missing', touchedAt: new Date() } as const;
  await db
    .insertInto('blobLocations')
    .values({ ...newLocation(store), ...lost, organisationId, blobId })
    .execute();
}
