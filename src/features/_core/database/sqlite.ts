import { type SQLQueryBindings, Database as Sqlite, type Statement } from 'bun:sqlite';
import {
  type BinaryOperationNode,
  CompiledQuery,
  type DatabaseConnection,
  type Dialect,
  OperatorNode,
  type SelectModifierNode,
  SqliteAdapter,
  SqliteDriver,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type SqliteStatement,
  type TransactionSettings,
  ValueNode,
} from 'kysely';
import { LRUCache } from 'lru-cache';

type Decoder = (value: never) => unknown;
type SqliteRow = Record<string, unknown>;

const DECODERS: Record<string, Decoder> = {
  boolean: (value: number) => value !== 0,
  timestamp: (value: string) => new Date(value),
  json: (value: string) => JSON.parse(value),
};

function encode(values: readonly unknown[]): SQLQueryBindings[] {
  return values.map((value) => (value instanceof Date ? value.toISOString() : (value as SQLQueryBindings)));
}

function decodersOf(statement: Statement<SqliteRow>): [string, Decoder][] {
  const types = statement.declaredTypes;
  return statement.columnNames.flatMap((name, position): [string, Decoder][] => {
    const decoder = DECODERS[types[position]?.toLowerCase() ?? ''];
    return decoder ? [[name, decoder]] : [];
  });
}

/** Gives Kysely the same values that `pg` would: dates, booleans and parsed JSON. */
function adapt(statement: Statement<SqliteRow>): SqliteStatement {
  let decoders: [string, Decoder][] | undefined;
  const all = (values: readonly unknown[]): SqliteRow[] => {
    const rows = statement.all(...encode(values));
    decoders ??= decodersOf(statement);
    for (const row of rows) {
      for (const [name, decode] of decoders) if (row[name] !== null) row[name] = decode(row[name] as never);
    }
    return rows;
  };
  return {
    reader: statement.columnNames.length > 0,
    all,
    iterate: (values) => all(values).values(),
    run: (values) => statement.run(...encode(values)),
  };
}

class Driver extends SqliteDriver {
  constructor(private readonly sqlite: Sqlite) {
    const statements = new LRUCache<string, SqliteStatement>({
      max: 500,
      memoMethod: (sql) => adapt(sqlite.prepare(sql)),
    });
    super({ database: { prepare: (sql) => statements.memo(sql), close: () => sqlite.close() } });
  }

  /** A writer takes its lock first: a transaction that began by reading could not wait for it. */
  override async beginTransaction(
    connection: DatabaseConnection,
    settings?: TransactionSettings,
  ): Promise<void> {
    await connection.executeQuery(
      CompiledQuery.raw(settings?.accessMode === 'read only' ? 'begin' : 'begin immediate'),
    );
  }

  /** A full disk rolls back by itself, and a second rollback's error would hide that one. */
  override async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    if (this.sqlite.inTransaction) await super.rollbackTransaction(connection);
  }
}

class Compiler extends SqliteQueryCompiler {
  /** SQLite plans a join anew whenever a bare parameter of an `=` is bound, which takes five times as long as running it. */
  protected override visitBinaryOperation(node: BinaryOperationNode): void {
    const { leftOperand, operator, rightOperand } = node;
    if (OperatorNode.is(operator) && operator.operator === '=' && ValueNode.is(rightOperand)) {
      this.visitNode(leftOperand);
      this.append(' = +');
      this.visitNode(rightOperand);
    } else super.visitBinaryOperation(node);
  }

  /** Drops row locks such as `for update`: a transaction here already excludes every other writer. */
  protected override visitSelectModifier(node: SelectModifierNode): void {
    if (node.modifier === 'Distinct') super.visitSelectModifier(node);
  }
}

export function sqliteDialect(path: string): Dialect {
  const sqlite = new Sqlite(path, { create: true });
  for (const pragma of [
    'busy_timeout = 10000',
    'journal_mode = WAL',
    'synchronous = FULL',
    'foreign_keys = ON',
    // In KiB. The default of 2 MB does not hold the indexes' upper pages.
    'cache_size = -16000',
    'wal_autocheckpoint = 4000',
  ]) {
    sqlite.run(`PRAGMA ${pragma}`);
  }
  return {
    createDriver: () => new Driver(sqlite),
    createQueryCompiler: () => new Compiler(),
    createAdapter: () => new SqliteAdapter(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
}
