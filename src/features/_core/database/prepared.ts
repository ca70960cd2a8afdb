import type { Compilable, CompiledQuery } from 'kysely';
import type { Queries } from './types.ts';

/**
 * Builds and compiles a query once, for the few queries that every upload or download runs. `build`
 * receives placeholders instead of the values, so it may only pass each to Kysely as one parameter. An
 * undefined value is sent as null.
 */
export function prepared<Values extends object, Result>(
  build: (db: Queries, values: Values) => Compilable<Result>,
): (db: Queries, values: Values) => Promise<Result[]> {
  const byDatabase = new WeakMap<object, Map<string, CompiledQuery<Result>>>();
  return async (db, values) => {
    const given = values as Record<string, unknown>;
    const names = Object.keys(given);
    const query = byDatabase
      .getOrInsertComputed(db.getExecutor().adapter, () => new Map())
      .getOrInsertComputed(names.join(), () =>
        build(db, Object.fromEntries(names.map((name) => [name, Symbol(name)])) as Values).compile(),
      );
    const parameters = query.parameters.map((value) =>
      typeof value === 'symbol' ? (given[value.description as string] ?? null) : value,
    );
    return (await db.executeQuery<Result>({ ...query, parameters })).rows;
  };
}
