import { ACTOR_COLUMNS, type Actor } from '../_core/auth/index.ts';
import type { Queries, Row, Transaction } from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';

export async function isSetUp(db: Queries): Promise<boolean> {
  return (await db.selectFrom('installation').select('setUpAt').executeTakeFirstOrThrow()).setUpAt !== null;
}

/** Locks out every other change to the set of accounts, and says whether an admin was ever made. */
export async function lockInstallation(trx: Transaction): Promise<{ isSetUp: boolean }> {
  const { setUpAt } = await trx
    .selectFrom('installation')
    .select('setUpAt')
    .forUpdate()
    .executeTakeFirstOrThrow();
  return { isSetUp: setUpAt !== null };
}

export async function markSetUp(trx: Transaction): Promise<void> {
  await trx.updateTable('installation').set({ setUpAt: new Date() }).where('setUpAt', 'is', null).execute();
}

/** Without a name, the oldest. */
export function findOrganisation(
  db: Queries,
  name: string | undefined,
): Promise<Row<'organisations'> | undefined> {
  const query = db.selectFrom('organisations').selectAll();
  return (name ? query.where('name', '=', name) : query).orderBy('id').limit(1).executeTakeFirst();
}

export function insertOrganisation(trx: Transaction, name: string): Promise<Row<'organisations'>> {
  return trx
    .insertInto('organisations')
    .values({ id: newId(), name, createdAt: new Date() })
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function findActor(db: Queries, email: string): Promise<Actor | undefined> {
  return db.selectFrom('users').select(ACTOR_COLUMNS).where('email', '=', email).executeTakeFirst();
}

export async function insertUser(
  trx: Transaction,
  { userId, ...user }: Actor,
  password: string,
): Promise<void> {
  const times = { createdAt: new Date(), updatedAt: new Date() };
  await trx
    .insertInto('users')
    .values({ ...user, ...times, id: userId, emailVerified: false })
    .execute();
  await trx
    .insertInto('credentials')
    .values({ ...times, id: newId(), userId, accountId: userId, providerId: 'credential', password })
    .execute();
}

export async function deleteExpired(db: Queries): Promise<void> {
  await db.deleteFrom('sessions').where('expiresAt', '<', new Date()).execute();
  await db.deleteFrom('rateLimits').where('expire', '<', Date.now()).execute();
}

export function listKeys(db: Queries, userId: string): Promise<Row<'apiKeys'>[]> {
  return db.selectFrom('apiKeys').selectAll().where('userId', '=', userId).orderBy('id', 'desc').execute();
}

export async function insertKey(db: Queries, row: Row<'apiKeys'>): Promise<void> {
  await db.insertInto('apiKeys').values(row).execute();
}

export async function deleteKey(db: Queries, userId: string, id: string): Promise<boolean> {
  const { numDeletedRows } = await db
    .deleteFrom('apiKeys')
    .where('userId', '=', userId)
    .where('id', '=', id)
    .executeTakeFirstOrThrow();
  return numDeletedRows > 0;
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

/** Takes away every way in. Without a `userId`, from all of the organisation. */
export async function shutOut(
  trx: Transaction,
  organisationId: string,
  userId: string | undefined,
): Promise<void> {
  const all = trx.selectFrom('users').select('id').where('organisationId', '=', organisationId);
  const leavers = userId ? all.where('id', '=', userId) : all;
  await trx.updateTable('users').set({ removedAt: new Date() }).where('id', 'in', leavers).execute();
  for (const table of ['sessions', 'credentials', 'apiKeys'] as const)
    await trx.deleteFrom(table).where('userId', 'in', leavers).execute();
}

export async function deleteUser(db: Queries, id: string): Promise<void> {
  await db.deleteFrom('folders').where('ownerId', '=', id).execute();
  await db.deleteFrom('users').where('id', '=', id).execute();
}

/** Call once its accounts and all that they owned are gone. */
export async function deleteOrganisation(trx: Transaction, id: string): Promise<void> {
  for (const table of ['attachmentTags', 'usageDays', 'buckets'] as const)
    await trx.deleteFrom(table).where('organisationId', '=', id).execute();
  await trx.deleteFrom('organisations').where('id', '=', id).execute();
}
