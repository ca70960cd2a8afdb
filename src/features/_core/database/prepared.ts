import type { Compilable, CompiledQuery } from 'kysely';
import type { Queries } from './types.ts';

/**
 * A query that is built and compiled once, for the few that every upload or download runs. `build`
 * gets stand-ins for the values, so it may only pass them to Kysely, each as one parameter.
 * A value that is undefined is sent as null.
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
