import type { Transaction } from './types.ts';

/** Something that happened, and that the audit log or webhooks may care about. */
export interface Entry {
  organisationId: string;
  /** Such as `asset.created`. */
  action: string;
  targetId: string | null;
  /** A name for the target that people can read, such as a file's path. */
  target: string;
  details?: Record<string, unknown>;
  /** A file whose public URLs this change took out of service. Webhooks list them; the audit log does not. */
  withdrawn?: WithdrawnFile;
}

export interface WithdrawnFile {
  /** Unset if the file only moved, which withdraws only its URLs by path. */
  urlKey: string | undefined;
  mimeType: string;
  /** Its path, and its S3 key if that differs. */
  paths: string[];
}

/**
 * The account that a transaction runs for. A transaction without one was started by the service itself or
 * by a command.
 */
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

/**
 * Adds journal entries, which are recorded just before `trx` commits. They replace earlier entries with the
 * same `key`.
 */
export function note(trx: Transaction, entries: Entry | Entry[], key: unknown = entries): void {
  noted.set(trx, (noted.get(trx) ?? new Map()).set(key, [entries].flat()));
}

/** Passes each transaction's entries to the registered recorders. */
export class Journal {
  private readonly recorders: Recorder[] = [];

  /** A recorder runs inside the transaction, so its writes commit or roll back together with the change. */
  record(recorder: Recorder): void {
    this.recorders.push(recorder);
  }

  around(transact: Transact): Transact {
    return (work, author, size) =>
      transact(
        async (trx) => {
          const outcome = await work(trx);
          const entries = [...(noted.get(trx)?.values() ?? [])].flat();
          noted.delete(trx);
          if (entries.length > 0) for (const record of this.recorders) await record(trx, entries, author);
          return outcome;
        },
        author,
        size,
      );
  }
}
