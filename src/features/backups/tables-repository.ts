import { getTableConfig, type PgTable } from 'drizzle-orm/pg-core';
import { type Kysely, sql } from 'kysely';
import type { Queries } from '../_core/database/index.ts';
import * as schema from '../_core/database/schema/postgresql.ts';

export type AnyRow = Record<string, unknown>;

export interface TableShape {
  name: string;
  key: string[];
  /** Each column's kind of value, as Drizzle names it. */
  columns: Map<string, string>;
}

/**
 * Tables that describe a running installation rather than what its users stored. Every other table is
 * backed up.
 */
const LEFT_OUT = new Set<PgTable>([
  schema.installation,
  schema.blobLocations,
  schema.assemblies,
  schema.assemblySlots,
  schema.directUploads,
  schema.uploadParts,
  schema.objectUploads,
  schema.objectUploadParts,
  schema.sessions,
  schema.verifications,
  schema.rateLimits,
  schema.checks,
  schema.encryptionKeys,
  schema.leases,
  schema.reservations,
  schema.webhookDeliveries,
  schema.deletionPauses,
]);
const PAGE = 500;

/** Each table comes after those that it refers to. */
function orderedShapes(): TableShape[] {
  const names = new Map<PgTable, string>(Object.entries(schema).map(([name, table]) => [table, name]));
  const shapes = new Map<PgTable, TableShape>();
  const visit = (table: PgTable): void => {
    if (shapes.has(table) || LEFT_OUT.has(table)) return;
    const { columns, primaryKeys, foreignKeys } = getTableConfig(table);
    for (const key of foreignKeys) visit(key.reference().foreignTable);
    const key = (primaryKeys[0]?.columns ?? columns.filter((column) => column.primary)).map(
      (column) => column.name,
    );
    shapes.set(table, {
      name: names.get(table) ?? '',
      key,
      columns: new Map(columns.map((column) => [column.name, column.dataType])),
    });
  };
  for (const table of names.keys()) visit(table);
  return [...shapes.values()];
}

export const TABLES = orderedShapes();

function untyped(db: Queries): Kysely<Record<string, AnyRow>> {
  return db as unknown as Kysely<Record<string, AnyRow>>;
}

export async function* readPages(db: Queries, { name, key }: TableShape): AsyncGenerator<AnyRow[]> {
  const columns = sql.join(key.map((column) => sql.ref(column)));
  const all = untyped(db).selectFrom(name).selectAll().orderBy(columns).limit(PAGE);
  for (let page = await all.execute(); page.length > 0; ) {
    yield page;
    const last = page.at(-1);
    page = await all
      .where(sql<boolean>`(${columns}) > (${sql.join(key.map((column) => last?.[column]))})`)
      .execute();
  }
}

/** Inserts rows that were parsed from JSON. Existing rows are skipped, so a restore can be run again. */
export async function insertRows(db: Queries, { name, columns }: TableShape, rows: AnyRow[]): Promise<void> {
  const revive = ([column, value]: [string, unknown]): [string, unknown] => {
    const kind = value === null ? undefined : columns.get(column);
    return [
      column,
      kind === 'date' ? new Date(String(value)) : kind === 'json' ? JSON.stringify(value) : value,
    ];
  };
  await untyped(db)
    .insertInto(name)
    .values(rows.map((row) => Object.fromEntries(Object.entries(row).map(revive))))
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
