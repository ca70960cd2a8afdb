import type { Transaction } from './types.ts';

/** Something that happened, and that the audit log, webhooks or a cache may care about. */
export interface Entry {
  organisationId: string;
  /** Such as `asset.created`. */
  action: string;
  targetId: string | null;
  /** What a person would call the target. */
  target: string;
  details?: Record<string, unknown>;
  /** A file whose public URLs this change took out of service. Webhooks list them; the audit log does not. */
  withdrawn?: { urlKey: string; mimeType: string };
}

/** Whoever a transaction runs for. Without one, the service itself or a command acted. */
export interface Author {
  userId: string;
  name: string;
  address?: string;
}

/** A `small` transaction changes a few rows, and may share its commit with others. */
export type Transact = <T>(
  work: (trx: Transaction) => Promise<T>,
  author?: Author,
  size?: 'small',
) => Promise<T>;

type Recorder = (trx: Transaction, entries: Entry[], author: Author | undefined) => Promise<void>;

const noted = new WeakMap<Transaction, Map<unknown, Entry[]>>();

/** Notes entries, to be recorded as `trx` ends. They replace those noted under the same `key`. */
export function note(trx: Transaction, entries: Entry | Entry[], key: unknown = entries): void {
  noted.set(trx, (noted.get(trx) ?? new Map()).set(key, [entries].flat()));
}

/** Hands what each transaction noted to those who listen. */
export class Journal {
  private readonly recorders: Recorder[] = [];
  private readonly watchers: ((entries: Entry[]) => void)[] = [];

  /** Runs inside the transaction, so what it writes exists exactly if the change does. */
  record(recorder: Recorder): void {
    this.recorders.push(recorder);
  }

  /** Runs once a transaction of this process has committed. */
  watch(watcher: (entries: Entry[]) => void): void {
    this.watchers.push(watcher);
  }

  around(transact: Transact): Transact {
    return async (work, author, size) => {
      let entries: Entry[] = [];
      const result = await transact(
        async (trx) => {
          const outcome = await work(trx);
          entries = [...(noted.get(trx)?.values() ?? [])].flat();
          noted.delete(trx);
          if (entries.length > 0) for (const record of this.recorders) await record(trx, entries, author);
          return outcome;
        },
        author,
        size,
      );
      if (entries.length > 0) for (const watch of this.watchers) watch(entries);
      return result;
    };
  }
}
