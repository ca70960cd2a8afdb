import { Database as Sqlite } from 'bun:sqlite';
import {
  type BinaryOperationNode,
  OperatorNode,
  type SelectModifierNode,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
  sql,
  ValueNode,
} from 'kysely';
import type { DatabaseConfig } from '../config/index.ts';
import { type Connection, createQueries, runTransaction, takeSnapshot } from './connection.ts';
import { groupCommits } from './group-commit.ts';
import { countMissingMigrations, migrate } from './migrate.ts';
import { addShortcut } from './prepared.ts';
import { SharedConnection, sqliteDriver } from './sqlite-driver.ts';
import { requireNoTransaction, trackTransaction } from './sqlite-nesting.ts';

const PRAGMAS = [
  'journal_mode = WAL',
  'synchronous = FULL',
  'foreign_keys = ON',
  // In KiB. The default of 2 MB does not hold the indexes' upper pages.
  'cache_size = -16000',
  'wal_autocheckpoint = 4000',
];

class Adapter extends SqliteAdapter {
  /** The driver shares out the connection itself, so Kysely must not queue reads behind a waiting writer. */
  override get supportsMultipleConnections(): boolean {
    return true;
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

export async function openSqlite(
  config: Extract<DatabaseConfig, { dialect: 'sqlite' }>,
  { mayMigrate = true } = {},
): Promise<Connection> {
  const sqlite = new Sqlite(config.path, { create: true });
  sqlite.run('pragma busy_timeout = 0');
  const shared = new SharedConnection(sqlite, config.timeoutMs);
  const queries = createQueries({
    createDriver: () => sqliteDriver(shared),
    createQueryCompiler: () => new Compiler(),
    createAdapter: () => new Adapter(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  });
  addShortcut(queries, (...query) => shared.tryRun(...query));
  try {
    // The journal mode is stored in the file, so another application's file must be refused first.
    const missing = await countMissingMigrations(queries, config);
    if (mayMigrate || missing === 0)
      for (const pragma of PRAGMAS) await sql.raw(`pragma ${pragma}`).execute(queries);
    if (mayMigrate && missing > 0) await migrate(queries, config);
  } catch (error) {
    sqlite.close();
    throw error;
  }
  const inGroup = groupCommits(queries);
  return {
    queries,
    async transact(work, _, size) {
      requireNoTransaction(sqlite);
      const tracked = trackTransaction(sqlite, work);
      return size === 'small' ? inGroup(tracked) : runTransaction(queries, tracked);
    },
    snapshot: (work) => takeSnapshot(queries, trackTransaction(sqlite, work)),
  };
}
