import { sql } from 'kysely';
import { ACTOR_COLUMNS, type Actor } from '../_core/auth/index.ts';
import { deleteInBatches } from '../_core/database/delete-in-batches.ts';
import type { Queries, Row, Transaction } from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';
import { repeatUntilNone } from '../_core/jobs/pacing.ts';
import { deleteLinksMadeBy } from './people/link-repository.ts';

export async function isSetUp(db: Queries): Promise<boolean> {
  return (await db.selectFrom('installation').select('setUpAt').executeTakeFirstOrThrow()).setUpAt !== null;
}

/** Locks out every other change to the set of accounts and organisations. */
export function lockInstallation(trx: Transaction): Promise<{ newStore: string | null }> {
  return trx.selectFrom('installation').select('newStore').forUpdate().executeTakeFirstOrThrow();
}

export async function isLocked(db: Queries, email: string): Promise<boolean> {
  return Boolean(
    (await db.selectFrom('users').select('lockedAt').where('email', '=', email).executeTakeFirst())?.lockedAt,
  );
}

export async function markSetUp(trx: Transaction): Promise<void> {
  await trx.updateTable('installation').set({ setUpAt: new Date() }).where('setUpAt', 'is', null).execute();
}

/** Finds an organisation by name, or the oldest one if no name is given. */
export function findOrganisation(
  db: Queries,
  name: string | undefined,
): Promise<Row<'organisations'> | undefined> {
  const query = db.selectFrom('organisations').selectAll();
  return (name ? query.where('name', '=', name) : query).orderBy('id').limit(1).executeTakeFirst();
}

/** The installation's first organisation is the one whose admins are operators. */
export async function insertOrganisation(
  trx: Transaction,
  name: string,
  store: string,
): Promise<Row<'organisations'>> {
  const isOperator = !(await findOrganisation(trx, undefined));
  return trx
    .insertInto('organisations')
    .values({ id: newId(), name, store, isOperator, createdAt: new Date() })
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function findActor(db: Queries, email: string): Promise<Actor | undefined> {
  return db.selectFrom('users').select(ACTOR_COLUMNS).where('email', '=', email).executeTakeFirst();
}

export async function insertUser(trx: Transaction, { userId, ...user }: Actor): Promise<void> {
  await trx
    .insertInto('users')
    .values({ ...user, id: userId, emailVerified: false, createdAt: new Date(), updatedAt: new Date() })
    .execute();
}

export async function deleteExpired(db: Queries): Promise<void> {
  for (const table of ['sessions', 'invitations'] as const)
    await db.deleteFrom(table).where('expiresAt', '<', new Date()).execute();
  await db.deleteFrom('rateLimits').where('expire', '<', Date.now()).execute();
}

export function listKeys(db: Queries, userId: string): Promise<Row<'apiKeys'>[]> {
  return db.selectFrom('apiKeys').selectAll().where('userId', '=', userId).orderBy('id', 'desc').execute();
}

export async function insertKey(db: Queries, row: Row<'apiKeys'>): Promise<void> {
  await db.insertInto('apiKeys').values(row).execute();
}

export function deleteKey(db: Queries, userId: string, id: string): Promise<Row<'apiKeys'> | undefined> {
  return db
    .deleteFrom('apiKeys')
    .where('userId', '=', userId)
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirst();
}

export function listUsers(
  db: Queries,
  organisationId: string,
): Promise<(Actor & { removedAt: Date | null })[]> {
  return db
    .selectFrom('users')
    .select([...ACTOR_COLUMNS, 'removedAt'])
    .where('organisationId', '=', organisationId)
    .orderBy('id')
    .execute();
}

/**
 * Marks an account as removed and deletes all its credentials. Without a `userId`, does so for the whole
 * organisation.
 */
export async function revokeAccess(
  trx: Transaction,
  organisationId: string,
  userId: string | undefined,
): Promise<void> {
  const all = trx.selectFrom('users').select('id').where('organisationId', '=', organisationId);
  const leavers = userId ? all.where('id', '=', userId) : all;
  await trx.updateTable('users').set({ removedAt: new Date() }).where('id', 'in', leavers).execute();
  for (const table of ['sessions', 'credentials', 'apiKeys', 's3Keys', 'apps', 'invitations'] as const)
    await trx.deleteFrom(table).where('userId', 'in', leavers).execute();
  if (userId) await deleteLinksMadeBy(trx, organisationId, userId);
}

export async function deleteUser(db: Queries, id: string): Promise<void> {
  await deleteInBatches(db, 'folders', ['bucketId', 'path', 'ownerId'], sql`owner_id = ${id}`);
  await db.deleteFrom('users').where('id', '=', id).execute();
}

/** Clears the tables in which an organisation without accounts may still have very many rows. */
export async function clearHistory(db: Queries, id: string): Promise<void> {
  await deleteInBatches(db, 'auditEvents', ['id'], sql`organisation_id = ${id}`);
  const webhookIds = db.selectFrom('webhooks').select('id').where('organisationId', '=', id);
  await deleteInBatches(db, 'webhookDeliveries', ['id'], sql`webhook_id in ${webhookIds}`);
  // Locations whose bytes are still to be deleted outlive the organisation.
  const owed = db
    .selectFrom('blobLocations')
    .select('id')
    .where('state', '=', 'deleting')
    .where('organisationId', '=', id)
    .limit(1000);
  const disown = db.updateTable('blobLocations').set({ organisationId: null }).where('id', 'in', owed);
  await repeatUntilNone(async () => Number((await disown.executeTakeFirstOrThrow()).numUpdatedRows));
}

/** Deletes an organisation. Its accounts, and everything that they owned, must already be gone. */
export async function deleteOrganisation(trx: Transaction, id: string): Promise<void> {
  for (const table of [
    'attachmentTags',
    'usageDays',
    'shares',
    'buckets',
    'plans',
    'presets',
    'invitations',
    'webhooks',
    'auditEvents',
  ] as const)
    await trx.deleteFrom(table).where('organisationId', '=', id).execute();
  await trx.deleteFrom('organisations').where('id', '=', id).execute();
}
