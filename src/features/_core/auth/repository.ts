import { CompiledQuery, sql } from 'kysely';
import { type Database, prepared, type Queries, type Row } from '../database/index.ts';

type Account = Pick<
  Row<'users'>,
  'organisationId' | 'role' | 'name' | 'email' | 'plan' | 'planEndsAt' | 'lockedAt'
> & { userId: string };
type KeyAccount = Account & { keyId: string; keyScope: Row<'apiKeys'>['scope']; lastUsedAt: Date | null };

export const ACTOR_COLUMNS = [
  'users.id as userId',
  'users.organisationId',
  'users.role',
  'users.name',
  'users.email',
  'users.plan',
  'users.planEndsAt',
] as const;

const selectAccount = prepared((db, { userId }: { userId: string }) =>
  db
    .selectFrom('users')
    .select([...ACTOR_COLUMNS, 'lockedAt'])
    .where('id', '=', userId)
    .where('removedAt', 'is', null),
);

const selectByKeyId = prepared((db, { keyId }: { keyId: string }) =>
  db
    .selectFrom('apiKeys')
    .innerJoin('users', 'users.id', 'apiKeys.userId')
    .select([...ACTOR_COLUMNS, 'lockedAt'])
    .where('apiKeys.id', '=', keyId)
    .where('removedAt', 'is', null),
);

const selectByKey = prepared((db, { sha256 }: { sha256: string }) =>
  db
    .selectFrom('apiKeys')
    .innerJoin('users', 'users.id', 'apiKeys.userId')
    .select([
      ...ACTOR_COLUMNS,
      'apiKeys.id as keyId',
      'apiKeys.scope as keyScope',
      'apiKeys.lastUsedAt',
      'lockedAt',
    ])
    .where('sha256', '=', sha256)
    .where('removedAt', 'is', null),
);

const selectS3Key = prepared((db, { id }: { id: string }) =>
  db.selectFrom('s3Keys').select('id').where('id', '=', id),
);

const selectSharedBuckets = prepared((db, { organisationId }: { organisationId: string }) =>
  db
    .selectFrom('buckets')
    .select('id')
    .where('organisationId', '=', organisationId)
    .where(sql<boolean>`is_shared`),
);

export async function listSharedBucketIds(db: Queries, organisationId: string): Promise<string[]> {
  return (await selectSharedBuckets(db, { organisationId })).map(({ id }) => id);
}

export async function hasS3Key(db: Queries, id: string): Promise<boolean> {
  return (await selectS3Key(db, { id })).length > 0;
}

export async function findAccount(db: Queries, userId: string): Promise<Account | undefined> {
  return (await selectAccount(db, { userId }))[0];
}

export async function findAccountByKeyId(db: Queries, keyId: string): Promise<Account | undefined> {
  return (await selectByKeyId(db, { keyId }))[0];
}

export async function findAccountByKeyHash(db: Queries, sha256: string): Promise<KeyAccount | undefined> {
  return (await selectByKey(db, { sha256 }))[0];
}

export async function recordKeyUse(db: Queries, keyId: string): Promise<void> {
  await db.updateTable('apiKeys').set({ lastUsedAt: new Date() }).where('id', '=', keyId).execute();
}

export function findApp(db: Queries, clientId: string): Promise<Row<'apps'> | undefined> {
  return db.selectFrom('apps').selectAll().where('userId', '=', clientId).executeTakeFirst();
}

export function findUserByEmail(db: Queries, email: string): Promise<{ id: string } | undefined> {
  return db.selectFrom('users').select('id').where('email', '=', email).executeTakeFirst();
}

/** Without a name, returns the oldest organisation. */
export function findOrganisation(db: Queries, name: string | undefined): Promise<{ id: string } | undefined> {
  const oldest = db.selectFrom('organisations').select('id').orderBy('id').limit(1);
  return (name ? oldest.where('name', '=', name) : oldest).executeTakeFirst();
}

/** Does nothing if an account already has the email address. */
export async function insertCustomer(
  db: Queries,
  user: Pick<Row<'users'>, 'id' | 'organisationId' | 'name' | 'email'>,
): Promise<void> {
  const now = new Date();
  await db
    .insertInto('users')
    .values({ ...user, role: 'customer', emailVerified: false, createdAt: now, updatedAt: now })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** Runs rate-limiter-flexible's PostgreSQL statements. They are valid in SQLite too, except for the syntax of parameters. */
export function rateLimitClient({ dialect, queries }: Database): object {
  return {
    async query({ text, values }: { text: string; values: unknown[] }): Promise<object> {
      const statement = dialect === 'sqlite' ? text.replace(/\$(\d)/g, '?$1') : text;
      const { rows } = await queries.executeQuery(CompiledQuery.raw(statement, values));
      return { rows, rowCount: rows.length };
    },
  };
}
