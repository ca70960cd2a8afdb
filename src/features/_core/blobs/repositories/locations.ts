import { randomBytes } from 'node:crypto';
import { prepared, type Queries, type Row } from '../../database/index.ts';
import type { WrappedKey } from '../../encryption/index.ts';
import { AppError } from '../../errors.ts';
import { newId } from '../../ids.ts';

export type Location = Pick<Row<'blobLocations'>, 'id' | 'store' | 'key' | 'keyId' | 'wrappedKey'>;

export const LOCATION_COLUMNS = ['blobLocations.id', 'store', 'key', 'keyId', 'wrappedKey'] as const;

const ROWS_PER_INSERT = 1000;
const KEYS_PER_FOLDER_RUN = 64;

const currentFolder = { folder: '', left: 0 };

/**
 * Keys are spread over 4,096 folders, so ten million objects put about 2,400 in each. Consecutive keys go
 * to the same folder, so that concurrent writes share one fsync of it.
 */
function newKey(): string {
  const random = randomBytes(16).toString('hex');
  if (currentFolder.left-- === 0)
    Object.assign(currentFolder, { folder: random.slice(0, 3), left: KEYS_PER_FOLDER_RUN - 1 });
  return `${currentFolder.folder}/${random.slice(3)}`;
}

/** Whether the key has the form that `newKey` gives, by itself or as a staging key. */
export function isGeneratedKey(key: string): boolean {
  return /^(staging\/)?[0-9a-f]{3}\/[0-9a-f]{29}(\/\d+)?$/.test(key);
}

export function newLocation(store: string, wrapped?: WrappedKey): Location {
  return {
    id: newId(),
    store,
    key: newKey(),
    keyId: null,
    wrappedKey: null,
    ...wrapped,
  };
}

const insertLocation = prepared(
  (db, row: Location & Pick<Row<'blobLocations'>, 'organisationId' | 'touchedAt'>) =>
    db.insertInto('blobLocations').values({ ...row, state: 'pending' }),
);

export async function insertPending(
  db: Queries,
  organisationId: string | null,
  locations: Location[],
): Promise<void> {
  for (const location of locations)
    await insertLocation(db, { ...location, organisationId, touchedAt: new Date() });
}

/** Removes the pending rows of keys that no writer was given, and that therefore have no bytes. */
export async function deleteUnwritten(db: Queries, ids: string[]): Promise<void> {
  if (ids.length > 0)
    await db.deleteFrom('blobLocations').where('id', 'in', ids).where('state', '=', 'pending').execute();
}

export async function renewPending(db: Queries, ids: string[]): Promise<void> {
  await db
    .updateTable('blobLocations')
    .set({ touchedAt: new Date() })
    .where('id', 'in', ids)
    .where('state', '=', 'pending')
    .execute();
}

export function writeSwept(): AppError {
  return new AppError('write_swept', 'A sweep removed the upload before it finished. Send it again.');
}

type Claimed = { state: 'stored'; blobId: string } | { state: 'staged' };

const updatePending = prepared((db, { id, ...changes }: Claimed & { id: string; touchedAt: Date }) =>
  db
    .updateTable('blobLocations')
    .set(changes)
    .where('id', '=', id)
    .where('state', '=', 'pending')
    .returning('id'),
);

/**
 * Changes a pending location to `stored` or `staged`. Throws if a sweep has already given up on the write.
 */
export async function claimPending(db: Queries, id: string, as: Claimed): Promise<void> {
  const [claimed] = await updatePending(db, { id, ...as, touchedAt: new Date() });
  if (!claimed) throw writeSwept();
}

/**
 * Marks an uncommitted write for deletion, and returns the ids to delete. A sweep may have deleted the key
 * before the writer's bytes arrived. The row is therefore inserted again if it is gone. If it still exists,
 * it gets a new id, so that the same sweep does not remove it.
 */
export async function abandonWrite(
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

/** Records a location that is marked as missing, for a blob whose bytes could not be restored. */
export async function insertMissingLocation(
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

export async function insertStaged(
  db: Queries,
  shared: { organisationId: string; store: string; heldUntil: Date },
  locations: Pick<Location, 'id' | 'key'>[],
): Promise<void> {
  const rows = locations.map((location) => ({
    ...shared,
    ...location,
    state: 'staged' as const,
    touchedAt: new Date(),
  }));
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT)
    await db
      .insertInto('blobLocations')
      .values(rows.slice(start, start + ROWS_PER_INSERT))
      .execute();
}
