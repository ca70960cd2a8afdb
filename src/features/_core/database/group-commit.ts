import { CompiledQuery } from 'kysely';
import { WriteLockTimeout } from './faults.ts';
import type { Transact } from './journal.ts';
import type { Queries, Transaction } from './types.ts';

interface QueuedTransaction {
  work(trx: Transaction): Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Other requests wait while a group runs, so it takes in no more work after this long. */
const MAX_GROUP_MS = 20;
const GATHER_MS = 4;
const IN_MEMORY = CompiledQuery.raw('pragma temp_store = memory');
const ON_DISK = CompiledQuery.raw('pragma temp_store = default');
const SAVEPOINT = CompiledQuery.raw('savepoint work');
const RELEASE = CompiledQuery.raw('release work');
const UNDO = CompiledQuery.raw('rollback to work');

/** What a savepoint must be able to undo would otherwise go to a temporary file. */
function transactInMemory<T>(queries: Queries, work: (trx: Transaction) => Promise<T>): Promise<T> {
  return queries.connection().execute(async (db) => {
    await db.executeQuery(IN_MEMORY);
    return db
      .transaction()
      .execute(work)
      .finally(() => db.executeQuery(ON_DISK));
  });
}

/** Gives what tells the caller the outcome. Throws if the whole transaction is lost, as on a full disk. */
async function runInSavepoint(
  trx: Transaction,
  { work, resolve, reject }: QueuedTransaction,
): Promise<() => void> {
  await trx.executeQuery(SAVEPOINT);
  // Another object for the same connection, since notes are kept by transaction.
  const tell = await work(trx.$extendTables<Record<never, never>>()).then(
    (result) => () => resolve(result),
    async (error) => {
      await trx.executeQuery(UNDO).catch(() => Promise.reject(error));
      return () => reject(error);
    },
  );
  await trx.executeQuery(RELEASE);
  return tell;
}

/**
 * For SQLite, which has one writer and syncs the disk at each commit. Transactions that are waiting
 * together run one after another, each in a savepoint, and share one commit. None is answered before it.
 */
export function groupCommits(queries: Queries): Transact {
  const waiting: QueuedTransaction[] = [];
  let isRunning = false;
  let wasShared = false;

  async function runGroup(): Promise<number> {
    const group = waiting.splice(0, 1);
    try {
      const outcomes = await transactInMemory(queries, async (trx) => {
        const until = performance.now() + MAX_GROUP_MS;
        const tells: (() => void)[] = [];
        for (const member of group) {
          tells.push(await runInSavepoint(trx, member));
          if (performance.now() < until) group.push(...waiting.splice(0, 1));
        }
        return tells;
      });
      for (const tell of outcomes) tell();
    } catch (error) {
      // Those behind this group would each wait out the whole time limit in turn.
      if (error instanceof WriteLockTimeout) group.push(...waiting.splice(0));
      for (const { reject } of group) reject(error);
    }
    return group.length;
  }

  async function runAll(): Promise<void> {
    isRunning = true;
    while (waiting.length > 0) {
      // Lets the other requests that have arrived get this far. Only a shared commit makes the next one wait.
      await (wasShared ? Bun.sleep(GATHER_MS) : new Promise(setImmediate));
      wasShared = (await runGroup()) > 1;
    }
    isRunning = false;
  }

  return <T>(work: (trx: Transaction) => Promise<T>) =>
    new Promise<T>((resolve, reject) => {
      waiting.push({ work, resolve, reject });
      if (!isRunning) runAll();
    });
}
