import { setTimeout as sleep } from 'node:timers/promises';
import { sha256Hex } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { Lease } from '../_core/jobs/lease-repository.ts';
import type { Protection } from '../protection/index.ts';
import type { Checker } from './check/checker.ts';
import { DEFAULT_GRACE_SECONDS, type Maintenance } from './service.ts';
import type { Status } from './status.ts';

export interface Task {
  name: string;
  firstMs: number;
  everyMs: number;
  /** Every process runs it, rather than one of all. */
  isLocal?: boolean;
  run(signal: AbortSignal): Promise<unknown>;
}

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
/** How often a node asks whether a shared task is due, and how soon a dead node's turn is taken over. */
const POLL_EVERY_MS = 5 * MINUTE;

async function syncStores({ ledger, log }: Core, signal: AbortSignal): Promise<void> {
  const { failed } = await ledger.sync.all({
    signal,
    failed: (sha256, err) => log.debug({ sha256, err }, 'a blob was not placed'),
  });
  if (failed > 0) log.error({ failed }, 'some blobs are not where they should be: "stores sync" names them');
}

export function listTasks(app: {
  core: Core;
  maintenance: Maintenance;
  checker: Checker;
  status: Status;
  protection: Protection;
}): Task[] {
  const { core, maintenance, checker, status, protection } = app;
  const { stores, scanner } = core.config;
  // A change of these makes it another task, which is due at once.
  const policy = sha256Hex(
    JSON.stringify([
      [...stores].map(([name, { replicas, cold }]) => [name, replicas, cold]),
      core.keyring.currentId,
    ]),
  );
  const tasks: (Task | false | undefined)[] = [
    {
      name: 'caches',
      isLocal: true,
      firstMs: MINUTE,
      everyMs: 5 * MINUTE,
      run: () => maintenance.sweepCaches(),
    },
    {
      name: 'sweep',
      firstMs: MINUTE,
      everyMs: 5 * MINUTE,
      run: () => maintenance.sweepShared(DEFAULT_GRACE_SECONDS, { thorough: false }),
    },
    {
      name: 'thorough sweep',
      firstMs: 60 * MINUTE,
      everyMs: DAY,
      run: () => maintenance.sweepShared(DEFAULT_GRACE_SECONDS),
    },
    { name: 'usage', firstMs: MINUTE, everyMs: 10 * MINUTE, run: () => status.recordUsage() },
    {
      name: 'scrub',
      firstMs: 10 * MINUTE,
      everyMs: 10 * MINUTE,
      run: (signal) => checker.scrubIfDue(signal),
    },
    (stores.size > 1 || core.keyring.currentId !== undefined) && {
      name: `stores ${policy.slice(0, 8)}`,
      firstMs: MINUTE,
      everyMs: DAY,
      run: (signal) => syncStores(core, signal),
    },
    scanner && {
      name: 'scanner limits',
      isLocal: true,
      firstMs: 0,
      everyMs: 5 * MINUTE,
      run: () => protection.reportLaxScanner(),
    },
    scanner && {
      name: 'scan',
      firstMs: MINUTE,
      everyMs: DAY,
      run: (signal) => protection.scanBacklog(signal),
    },
  ];
  return tasks.filter((task) => typeof task === 'object');
}

/** Runs the task if no node has within its interval. One that fails or is cut off is due again soon. */
async function runIfDue(
  { database, log }: Core,
  { name, everyMs, run }: Task,
  signal: AbortSignal,
): Promise<void> {
  const lease = new Lease(database.queries, `task ${name}`);
  const started = Date.now();
  if (!(await lease.take(POLL_EVERY_MS))) return;
  const renewal = setInterval(
    () => lease.extend(POLL_EVERY_MS).catch((err) => log.warn({ err }, 'a turn was not renewed')),
    MINUTE,
  );
  await run(signal).finally(() => clearInterval(renewal));
  await lease.extend(started + everyMs - Date.now());
}

/** Runs background work until disposed. */
export function startSchedule(core: Core, tasks: Task[]): Disposable {
  const stopping = new AbortController();
  const { signal } = stopping;

  async function repeat(task: Task): Promise<void> {
    const gap = Math.min(task.everyMs, POLL_EVERY_MS);
    for (let wait = task.firstMs; await sleep(wait, true, { signal }).catch(() => false); wait = gap) {
      await (task.isLocal ? task.run(signal) : runIfDue(core, task, signal)).catch(
        (err) =>
          signal.aborted ||
          core.log.error({ err, task: task.name }, 'background work failed, and will be tried again'),
      );
    }
  }

  for (const task of tasks) repeat(task);
  return { [Symbol.dispose]: () => stopping.abort() };
}
