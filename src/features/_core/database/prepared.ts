import type { Compilable, CompiledQuery, QueryResult, UnknownRow } from 'kysely';
import { withCamelCaseColumns } from './connection.ts';
import type { Queries } from './types.ts';

/** A query that was compiled for one database, and for values with these names in this order. */
interface Template<Result> {
  names: string[];
  query: CompiledQuery<Result>;
  /** For each parameter, the position of the value that fills it, or -1 for a constant. */
  positions: number[];
}

/** Runs a statement synchronously, or returns nothing if that is not possible at this moment. */
type Shortcut = (
  sql: string,
  values: readonly unknown[],
  isInTransaction: boolean,
) => QueryResult<unknown> | undefined;

const shortcuts = new WeakMap<object, Shortcut>();

/** Lets this database's prepared queries skip Kysely's executor, which costs more than a simple SQLite query. */
export function addShortcut(db: Queries, shortcut: Shortcut): void {
  shortcuts.set(db.getExecutor().adapter, shortcut);
}

/**
 * Builds and compiles a query once, for the few queries that every upload or download runs. `build`
 * receives placeholders instead of the values, so it may only pass each to Kysely as one parameter. An
 * undefined value is sent as null.
 */
export function prepared<Values extends object, Result>(
  build: (db: Queries, values: Values) => Compilable<Result>,
): (db: Queries, values: Values) => Promise<Result[]> {
  const byDatabase = new WeakMap<object, Template<Result>[]>();

  function findTemplate(db: Queries, names: string[]): Template<Result> {
    const templates = byDatabase.getOrInsertComputed(db.getExecutor().adapter, () => []);
    const known = templates.find(
      (template) =>
        template.names.length === names.length && names.every((name, at) => name === template.names[at]),
    );
    if (known) return known;
    const placeholders: unknown[] = names.map((name) => Symbol(name));
    const query = build(
      db,
      Object.fromEntries(names.map((name, at) => [name, placeholders[at]])) as Values,
    ).compile();
    const template = {
      names,
      query,
      positions: query.parameters.map((value) => placeholders.indexOf(value)),
    };
    templates.push(template);
    return template;
  }

  return async (db, values) => {
    const { query, positions } = findTemplate(db, Object.keys(values));
    const given = Object.values(values);
    const parameters = positions.map((position, at) =>
      position < 0 ? query.parameters[at] : (given[position] ?? null),
    );
    const { adapter, plugins } = db.getExecutor();
    // The shortcut does the work of the one usual plugin, and would bypass any other.
    const shortcut = plugins.length === 1 ? shortcuts.get(adapter) : undefined;
    const direct = shortcut?.(query.sql, parameters, db.isTransaction);
    if (direct) return (direct.rows as UnknownRow[]).map(withCamelCaseColumns) as Result[];
    return (await db.executeQuery<Result>({ ...query, parameters })).rows;
  };
}
