// A SQLite transaction holds the process's only connection. A query that it starts through `queries`
// would wait for that connection while the transaction waits for the query, so it throws instead.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Transaction } from './types.ts';

type Work<T> = (trx: Transaction) => Promise<T>;

const running = new AsyncLocalStorage<{ database: object; isOpen: boolean } | undefined>();

/** Wraps a transaction's work, so that whatever it calls is known to be inside that transaction. */
export function trackTransaction<T>(database: object, work: Work<T>): Work<T> {
  return async (trx) => {
    const state = { database, isOpen: true };
    try {
      return await running.run(state, work, trx);
    } finally {
      state.isOpen = false;
    }
  };
}

export function requireNoTransaction(database: object): void {
  const state = running.getStore();
  if (state?.isOpen && state.database === database) {
    throw new Error(
      'The database was used from inside a SQLite transaction, where it would wait forever. Use the transaction (`trx`) instead of `queries` or `transact`.',
    );
  }
}

/** Starts background work that the current transaction does not wait for. Its queries run after that transaction. */
export function outsideTransaction<T>(start: () => T): T {
  return running.run(undefined, start);
}
