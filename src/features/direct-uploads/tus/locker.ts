import { ERRORS, type Lock, type Locker, MemoryLocker } from '@tus/server';
import type { Core } from '../../_core/index.ts';
import { Lease } from '../../_core/jobs/lease-repository.ts';

/** A killed node's lock is free after this long. */
const HELD_FOR_MS = 4000;
const RENEW_EVERY_MS = 1000;
const RETRY_MS = 100;
const PATIENCE_MS = 30_000;

/**
 * Allows one request at a time for each upload, across all nodes. A new request asks the lock's holder
 * to stop, because the holder is often the same client's dead connection.
 */
export class SharedLocker implements Locker {
  private readonly local = new MemoryLocker();

  constructor(private readonly core: Pick<Core, 'database' | 'log'>) {}

  newLock(id: string): Lock {
    const { database, log } = this.core;
    const local = this.local.newLock(id);
    const lease = new Lease(database.queries, `tus ${id}`);
    const warn = (err: unknown): void => log.warn({ err }, "an upload's lock is left to run out");
    let renewal: Timer | undefined;
    return {
      async lock(signal, stop) {
        await local.lock(signal, stop);
        try {
          for (
            const deadline = Date.now() + PATIENCE_MS;
            !(await lease.take(HELD_FOR_MS));
            await Bun.sleep(RETRY_MS)
          ) {
            if (signal.aborted || Date.now() > deadline) throw ERRORS.ERR_LOCK_TIMEOUT;
            await lease.requestRelease();
          }
        } catch (error) {
          await local.unlock();
          throw error;
        }
        renewal = setInterval(
          () => lease.extend(HELD_FOR_MS).then((isOurs) => isOurs || stop(), warn),
          RENEW_EVERY_MS,
        );
      },
      async unlock() {
        clearInterval(renewal);
        await lease.release().catch(warn);
        await local.unlock();
      },
    };
  }
}
