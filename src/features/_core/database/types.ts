import type { InferInsertModel, InferSelectModel, Table } from 'drizzle-orm';
import type { ColumnType, Kysely, Transaction as KyselyTransaction, Selectable } from 'kysely';
import type { jobs } from './schema/jobs.ts';
import type * as schema from './schema/postgresql.ts';

/** JSON is written as text, since `pg` would send an array as a PostgreSQL array. */
type Written<Column, Value> = Column extends { dataType: 'json' }
  ? string | Extract<Value, null | undefined>
  : Value;

type Inserted<T extends Table, Key> = Key extends keyof InferInsertModel<T> & keyof T['_']['columns']
  ? Written<T['_']['columns'][Key], InferInsertModel<T>[Key]>
  : never;

type Columns<T extends Table> = {
  [Key in keyof InferSelectModel<T>]: ColumnType<
    InferSelectModel<T>[Key],
    Inserted<T, Key>,
    Inserted<T, Key>
  >;
};

type Schema = typeof schema & { jobs: typeof jobs };

export type Tables = { [Name in keyof Schema]: Columns<Schema[Name]> };
export type Row<Name extends keyof Tables> = Selectable<Tables[Name]>;

/** The database or a transaction. */
export type Queries = Kysely<Tables>;
export type Transaction = KyselyTransaction<Tables>;
