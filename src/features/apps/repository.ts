import type { Updateable } from 'kysely';
import type { Queries, Row, Tables, Transaction } from '../_core/database/index.ts';

export type AppRecord = Row<'apps'> & Pick<Row<'users'>, 'name' | 'plan' | 'createdAt'>;

export function listApps(db: Queries, organisationId: string): Promise<AppRecord[]> {
  return db
    .selectFrom('apps')
    .innerJoin('users', 'users.id', 'apps.userId')
    .selectAll('apps')
    .select(['name', 'plan', 'createdAt'])
    .where('apps.organisationId', '=', organisationId)
    .orderBy('userId', 'desc')
    .execute();
}

export function findApp(db: Queries, clientId: string): Promise<Row<'apps'> | undefined> {
  return db.selectFrom('apps').selectAll().where('userId', '=', clientId).executeTakeFirst();
}

export async function insertApp(
  trx: Transaction,
  userId: string,
  organisationId: string,
  secretSha256: string,
): Promise<void> {
  const now = new Date();
  const account = { role: 'app' as const, name: '', email: `${userId}@apps.invalid`, emailVerified: false };
  await trx
    .insertInto('users')
    .values({ ...account, id: userId, organisationId, createdAt: now, updatedAt: now })
    .execute();
  await trx.insertInto('apps').values({ userId, organisationId, secretSha256, scopes: '[]' }).execute();
}

export async function updateApp(
  trx: Transaction,
  clientId: string,
  changes: Updateable<Tables['apps']>,
): Promise<void> {
  await trx.updateTable('apps').set(changes).where('userId', '=', clientId).execute();
}

export async function updateAppAccount(
  trx: Transaction,
  clientId: string,
  changes: { name?: string; plan: string },
): Promise<void> {
  await trx.updateTable('users').set(changes).where('id', '=', clientId).execute();
}

/** Deletes an app. Its account stays, as the owner of the files that the app uploaded. */
export async function deleteApp(trx: Transaction, clientId: string): Promise<void> {
  await trx.deleteFrom('apps').where('userId', '=', clientId).execute();
}
