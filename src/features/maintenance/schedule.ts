import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '../_core/logger.ts';
import type { Checker } from './check/checker.ts';
import { DEFAULT_GRACE_SECONDS, type Maintenance } from './service.ts';
import type { Status } from './status.ts';

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

/** Runs the background work until disposed. Every node does: all of it is safe beside itself. */
export function startSchedule(
  log: Logger,
  { maintenance, checker, status }: { maintenance: Maintenance; checker: Checker; status: Status },
): Disposable {
  const stopping = new AbortController();
  const { signal } = stopping;

  async function repeat(
    task: string,
    firstMs: number,
    everyMs: number,
    work: () => Promise<unknown>,
  ): Promise<void> {
    for (let wait = firstMs; await sleep(wait, true, { signal }).catch(() => false); wait = everyMs) {
      await work().catch(
        (err) =>
          signal.aborted || log.error({ err, task }, 'background work failed, and will be tried again'),
      );
    }
  }

  repeat('sweep', MINUTE, 5 * MINUTE, () => maintenance.sweep(DEFAULT_GRACE_SECONDS, { thorough: false }));
  repeat('thorough sweep', 60 * MINUTE, DAY, () => maintenance.sweep(DEFAULT_GRACE_SECONDS));
  repeat('usage', MINUTE, 10 * MINUTE, () => status.recordUsage());
  repeat('scrub', 10 * MINUTE, 10 * MINUTE, () => checker.scrubIfDue(signal));
  return { [Symbol.dispose]: () => stopping.abort() };
}
