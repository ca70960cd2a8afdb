import { CompiledQuery } from 'kysely';
import { WriteLockTimeout } from './faults.ts';
import type { Transact } from './journal.ts';
import { prepared } from './prepared.ts';
import type { Queries, Transaction } from './types.ts';

interface QueuedTransaction {
  work(trx: Transaction): Promise<unknown>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** Other requests wait while a group runs, so it takes in no more work after this long. */
const MAX_GROUP_MS = 20;
const GATHER_STEP_MS = 2;
const MAX_GATHER_MS = 12;
const IN_MEMORY = CompiledQuery.raw('pragma temp_store = memory');
const ON_DISK = CompiledQuery.raw('pragma temp_store = default');
const savepoint = prepared(() => ({ compile: () => CompiledQuery.raw('savepoint work') }));
const release = prepared(() => ({ compile: () => CompiledQuery.raw('release work') }));
const UNDO = CompiledQuery.raw('rollback to work');

/** Keeps the savepoints' undo data in memory. SQLite would otherwise write it to a temporary file. */
function transactInMemory<T>(queries: Queries, work: (trx: Transaction) => Promise<T>): Promise<T> {
  return queries.connection().execute(async (db) => {
    await db.executeQuery(IN_MEMORY);
    return db
      .transaction()
      .execute(work)
      .finally(() => db.executeQuery(ON_DISK));
  });
}

/**
 * Returns a function that reports the result to the caller after the commit. Throws if the whole
 * transaction is lost, as on a full disk.
 */
async function runInSavepoint(
  trx: Transaction,
  { work, resolve, reject }: QueuedTransaction,
): Promise<() => void> {
  await savepoint(trx, {});
  // Each member gets its own transaction object, because journal entries are collected for each such object.
  const tell = await work(trx.$extendTables<Record<never, never>>()).then(
    (result) => () => resolve(result),
    async (error) => {
      await trx.executeQuery(UNDO).catch(() => Promise.reject(error));
      return () => reject(error);
    },
  );
  await release(trx, {});
  return tell;
}

/**
 * Group commit for SQLite, which has one writer and syncs the disk on each commit. Queued transactions run
 * one after another, each in a savepoint, and share one commit. No caller gets its result before that
 * commit.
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
      // Fail the queued transactions too, or each would wait for the whole time limit in turn.
      if (error instanceof WriteLockTimeout) group.push(...waiting.splice(0));
      for (const { reject } of group) reject(error);
    }
    return group.length;
  }

  /** Waits while more transactions keep arriving, since a commit costs as much as several of them. */
  async function gather(): Promise<void> {
    const until = performance.now() + MAX_GATHER_MS;
    let before: number;
    do {
      before = waiting.length;
      await Bun.sleep(GATHER_STEP_MS);
    } while (waiting.length > before && performance.now() < until);
  }

  async function runAll(): Promise<void> {
    isRunning = true;
    while (waiting.length > 0) {
      // A lone writer is not made to wait for others.
      await (wasShared ? gather() : new Promise(setImmediate));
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
