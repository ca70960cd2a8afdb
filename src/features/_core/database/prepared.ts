import type { Compilable, CompiledQuery } from 'kysely';
import type { Queries } from './types.ts';

/** A query that was compiled for one database, and for values with these names in this order. */
interface Template<Result> {
  names: string[];
  query: CompiledQuery<Result>;
  /** For each parameter, the position of the value that fills it, or -1 for a constant. */
  positions: number[];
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
    const { sql, query: node, queryId } = query;
    return (await db.getExecutor().executeQuery<Result>({ sql, query: node, queryId, parameters })).rows;
  };
}
