import { randomBytes } from 'node:crypto';
import type { Queries } from '../database/index.ts';
import { AppError } from '../errors.ts';
import { newId } from '../ids.ts';

export const DEFAULT_STORE = 'default';

export interface Location {
  id: string;
  key: string;
}

/** 4,096 folders: ten million objects put about 2,400 in each. */
export function newLocation(): Location {
  const random = randomBytes(16).toString('hex');
  return { id: newId(), key: `${random.slice(0, 3)}/${random.slice(3)}` };
}

export async function insertPending(
  db: Queries,
  organisationId: string | null,
  locations: Location[],
): Promise<void> {
  const row = { organisationId, store: DEFAULT_STORE, state: 'pending' as const, touchedAt: new Date() };
  await db
    .insertInto('blobLocations')
    .values(locations.map(({ id, key }) => ({ ...row, id, key })))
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
export async function abandon(db: Queries, key: string): Promise<string[]> {
  const doomed = { id: newId(), state: 'deleting' as const, touchedAt: new Date() };
  const rows = await db
    .insertInto('blobLocations')
    .values({ ...doomed, store: DEFAULT_STORE, key })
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
): Promise<void> {
  const lost = { state: 'stored', damage: 'missing', store: DEFAULT_STORE, touchedAt: new Date() } as const;
  await db
    .insertInto('blobLocations')
    .values({ ...newLocation(), ...lost, organisationId, blobId })
    .execute();
}
