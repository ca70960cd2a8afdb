import { sql, type Updateable } from 'kysely';
import {
  countRows,
  type Queries,
  type Row,
  type Tables,
  type Transaction,
} from '../../_core/database/index.ts';
import { newId } from '../../_core/ids.ts';
import { makerIsAuthorised } from './link-repository.ts';

export type UserRow = Row<'users'>;
export type InvitationRow = Row<'invitations'>;

export function searchUsers(
  db: Queries,
  organisationId: string,
  text: string,
  limit: number,
  below: string | undefined,
): Promise<UserRow[]> {
  let query = db
    .selectFrom('users')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .where('removedAt', 'is', null)
    .where('role', '<>', 'app');
  const pattern = `%${text.replace(/[!%_]/g, '!$&')}%`;
  if (text) query = query.where(sql<boolean>`lower(name || ' ' || email) like lower(${pattern}) escape '!'`);
  if (below) query = query.where('id', '<', below);
  return query.orderBy('id', 'desc').limit(limit).execute();
}

export function findUser(
  db: Queries,
  organisationId: string,
  by: 'id' | 'email',
  value: string,
): Promise<UserRow | undefined> {
  return db
    .selectFrom('users')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .where(by, '=', value)
    .where('removedAt', 'is', null)
    .executeTakeFirst();
}

export function updateUser(
  trx: Transaction,
  id: string,
  changes: Updateable<Tables['users']>,
): Promise<UserRow> {
  return trx
    .updateTable('users')
    .set({ ...changes, updatedAt: new Date() })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

export function countActiveAdmins(db: Queries, organisationId: string): Promise<number> {
  return countRows(
    db
      .selectFrom('users')
      .where('organisationId', '=', organisationId)
      .where('role', '=', 'admin')
      .where('removedAt', 'is', null)
      .where('lockedAt', 'is', null),
  );
}

/** Ends every session, and every link that would set a new password. */
export async function signOut(trx: Transaction, userId: string): Promise<void> {
  for (const table of ['sessions', 'invitations'] as const)
    await trx.deleteFrom(table).where('userId', '=', userId).execute();
}

export async function setPassword(trx: Transaction, userId: string, password: string): Promise<void> {
  const now = new Date();
  await trx.deleteFrom('credentials').where('userId', '=', userId).execute();
  await trx
    .insertInto('credentials')
    .values({
      id: newId(),
      userId,
      accountId: userId,
      providerId: 'credential',
      password,
      createdAt: now,
      updatedAt: now,
    })
    .execute();
}

export async function insertInvitation(trx: Transaction, row: InvitationRow): Promise<void> {
  if (row.userId) await trx.deleteFrom('invitations').where('userId', '=', row.userId).execute();
  await trx.insertInto('invitations').values(row).execute();
}

export function listInvitations(db: Queries, organisationId: string): Promise<InvitationRow[]> {
  return db
    .selectFrom('invitations')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .where('userId', 'is', null)
    .where('expiresAt', '>', new Date())
    .where(makerIsAuthorised)
    .orderBy('id', 'desc')
    .execute();
}

export function findInvitation(
  db: Queries,
  sha256: string,
): Promise<(InvitationRow & { organisation: string }) | undefined> {
  return db
    .selectFrom('invitations')
    .innerJoin('organisations', 'organisations.id', 'invitations.organisationId')
    .selectAll('invitations')
    .select('organisations.name as organisation')
    .where('sha256', '=', sha256)
    .where('expiresAt', '>', new Date())
    .where(makerIsAuthorised)
    .executeTakeFirst();
}

/** Deletes an invitation and returns it. When calls race, only one of them gets the row. */
export function deleteInvitation(
  trx: Transaction,
  organisationId: string,
  id: string,
): Promise<InvitationRow | undefined> {
  return trx
    .deleteFrom('invitations')
    .where('organisationId', '=', organisationId)
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirst();
}
