import type { SQLQueryBindings, Statement } from 'bun:sqlite';
import type { QueryResult } from 'kysely';

type Decoder = (value: never) => unknown;
type SqliteRow = Record<string, unknown>;

export type RunStatement = (values: readonly unknown[]) => QueryResult<SqliteRow>;

const DECODERS: Record<string, Decoder> = {
  boolean: (value: number) => value !== 0,
  timestamp: (value: string) => new Date(value),
  json: (value: string) => JSON.parse(value),
};

function encode(values: readonly unknown[]): SQLQueryBindings[] {
  return values.map((value) => (value instanceof Date ? value.toISOString() : (value as SQLQueryBindings)));
}

function findDecoders(statement: Statement<SqliteRow>): [string, Decoder][] {
  const types = statement.declaredTypes;
  return statement.columnNames.flatMap((name, position): [string, Decoder][] => {
    const decoder = DECODERS[types[position]?.toLowerCase() ?? ''];
    return decoder ? [[name, decoder]] : [];
  });
}

/** Gives Kysely the same values that `pg` would: dates, booleans and parsed JSON. */
export function adaptStatement(statement: Statement<SqliteRow>): RunStatement {
  if (statement.columnNames.length === 0) {
    return (values) => {
      const { changes, lastInsertRowid } = statement.run(...encode(values));
      return { rows: [], numAffectedRows: BigInt(changes), insertId: BigInt(lastInsertRowid) };
    };
  }
  let decoders: [string, Decoder][] | undefined;
  return (values) => {
    const rows = statement.all(...encode(values));
    decoders ??= findDecoders(statement);
    for (const row of rows) {
      for (const [name, decode] of decoders) if (row[name] !== null) row[name] = decode(row[name] as never);
    }
    return { rows };
  };
}
