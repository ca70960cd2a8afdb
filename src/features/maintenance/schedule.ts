import { setTimeout as sleep } from 'node:timers/promises';
import { sha256Hex } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { Lease } from '../_core/jobs/lease-repository.ts';
import type { Protection } from '../protection/index.ts';
import type { Checker } from './check/checker.ts';
import { DEFAULT_GRACE_SECONDS, type Maintenance } from './service.ts';
import type { Status } from './status.ts';

type ScheduleDeps = Pick<Core, 'config' | 'database' | 'keyring' | 'ledger' | 'log'>;

export interface Task {
  name: string;
  firstMs: number;
  everyMs: number;
  /** Whether every process runs the task. Otherwise only one process in the installation does. */
  isLocal?: boolean;
  run(signal: AbortSignal): Promise<unknown>;
}

const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
/**
 * How often a node checks whether a shared task is due. It is also how soon a dead node's task is taken
 * over.
 */
const POLL_EVERY_MS = 5 * MINUTE;

async function syncStores({ ledger, log }: Pick<Core, 'ledger' | 'log'>, signal: AbortSignal): Promise<void> {
  const { failed } = await ledger.sync.all({
    signal,
    failed: (sha256, err) => log.debug({ sha256, err }, 'a blob was not placed'),
  });
  if (failed > 0) log.error({ failed }, 'some blobs are not where they should be: "stores sync" names them');
}

export function listTasks(app: {
  core: ScheduleDeps;
  maintenance: Maintenance;
  checker: Checker;
  status: Status;
  protection: Protection;
}): Task[] {
  const { core, maintenance, checker, status, protection } = app;
  const { stores, scanner } = core.config;
  // This hash is part of the task's name, so changing these settings makes the task due immediately.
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

/**
 * Runs the task unless a node has run it within its interval. A task that fails or is interrupted is due
 * again soon.
 */
async function runIfDue(
  { database, log }: Pick<Core, 'database' | 'log'>,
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
export function startSchedule(core: ScheduleDeps, tasks: Task[]): Disposable {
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
