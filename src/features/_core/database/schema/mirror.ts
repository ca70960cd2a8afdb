import { getTableName } from 'drizzle-orm';
import { getTableConfig, type PgColumn, type PgTable } from 'drizzle-orm/pg-core';
import {
  customType,
  foreignKey,
  index,
  primaryKey,
  type SQLiteColumn,
  type SQLiteColumnBuilderBase,
  type SQLiteTable,
  sqliteTable,
  uniqueIndex,
} from 'drizzle-orm/sqlite-core';

type Columns = Record<string, SQLiteColumn>;

/** The SQLite driver decodes `boolean`, `timestamp` and `json` values by these declared types. */
const DECLARED_TYPES: Record<string, string> = {
  PgUUID: 'text',
  PgText: 'text',
  PgInteger: 'integer',
  PgBigInt53: 'integer',
  PgDoublePrecision: 'real',
  PgBoolean: 'boolean',
  PgTimestamp: 'timestamp',
  PgJsonb: 'json',
};

function mirrorColumn(column: PgColumn): SQLiteColumnBuilderBase {
  const type = DECLARED_TYPES[column.columnType];
  if (!type) throw new Error(`${column.name}: ${column.columnType} has no SQLite counterpart`);
  const builder = customType<{ data: unknown }>({ dataType: () => type })();
  if (column.primary) builder.primaryKey();
  if (column.notNull) builder.notNull();
  if (column.hasDefault) builder.default(column.default);
  return builder;
}

function pick(from: Columns | undefined, wanted: readonly object[]): [SQLiteColumn, ...SQLiteColumn[]] {
  const [first, ...rest] = wanted.map((column) => {
    const found = 'name' in column ? from?.[String(column.name)] : undefined;
    if (!found) throw new Error('Only keys and indexes over plain columns can be mirrored');
    return found;
  });
  if (!first) throw new Error('A key or index needs a column');
  return [first, ...rest];
}

/** Derives SQLite tables from PostgreSQL ones, so that the schema is written once. */
export function mirror<Name extends string>(tables: Record<Name, PgTable>): Record<Name, SQLiteTable> {
  const mirrored = new Map<string, Columns>();

  function mirrorTable(source: PgTable): SQLiteTable {
    const { name, columns, indexes, primaryKeys, foreignKeys } = getTableConfig(source);
    const builders = Object.fromEntries(columns.map((column) => [column.name, mirrorColumn(column)]));
    const table = sqliteTable(name, builders, (own) => [
      ...primaryKeys.map((key) => primaryKey({ name: key.name, columns: pick(own, key.columns) })),
      ...indexes.map(({ config }) => {
        const built = (config.unique ? uniqueIndex : index)(config.name ?? '').on(
          ...pick(own, config.columns),
        );
        return config.where ? built.where(config.where) : built;
      }),
      ...foreignKeys.map((key) => {
        const reference = key.reference();
        return foreignKey({
          columns: pick(own, reference.columns),
          foreignColumns: pick(mirrored.get(getTableName(reference.foreignTable)), reference.foreignColumns),
        }).onDelete(key.onDelete ?? 'no action');
      }),
    ]);
    mirrored.set(name, table);
    return table;
  }

  const entries = Object.entries<PgTable>(tables).map(([name, table]) => [name, mirrorTable(table)]);
  return Object.fromEntries(entries);
}
