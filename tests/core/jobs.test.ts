import { expect, test } from 'bun:test';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { openDatabase } from '../../src/features/_core/database/index.ts';
import { createJobs } from '../../src/features/_core/jobs/index.ts';
import { quietLog } from '../support/service.ts';
import { newInstallation, onStacks, POSTGRES_LOCAL, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

async function openQueue(env, run, { retries = 3, work = true } = {}) {
  const config = loadConfig(env).database;
  const database = await openDatabase(config, quietLog);
  const jobs = await createJobs(config, database, quietLog);
  const enqueue = jobs.define({
    name: 'example',
    retries,
    concurrency: 4,
    run: async (payload) => run(payload),
  });
  await jobs.open();
  if (work) await jobs.work();
  return {
    database,
    enqueue,
    jobs,
    work: () => jobs.work(),
    add: (payload) => database.transact((trx) => enqueue(trx, payload)),
    [Symbol.asyncDispose]: () => jobs.close().then(database.close),
  };
}

onStacks(
  'the job contract',
  (stack) => {
    test('a job exists only if its transaction commits', async () => {
      const ran = [];
      await using queue = await openQueue(await newInstallation(stack), (payload) => ran.push(payload));
      const rolledBack = queue.database.transact(async (trx) => {
        await queue.enqueue(trx, { some_name: 'rolled back' });
        throw new Error('no');
      });
      await expect(rolledBack).rejects.toThrow('no');
      await queue.add({ some_name: 'committed' });
      await eventually(() => expect(ran).toEqual([{ some_name: 'committed' }]));
    });

    test('a failing job is retried until it works or its retries run out', async () => {
      const tries = { hopeless: 0, flaky: 0 };
      const run = ({ name }) => {
        if (++tries[name] < 2 || name === 'hopeless') throw new Error('not yet');
      };
      await using queue = await openQueue(await newInstallation(stack), run, { retries: 1 });
      await queue.add({ name: 'hopeless' });
      await eventually(() => expect(tries.hopeless).toBe(2));
      await queue.add({ name: 'flaky' });
      await eventually(() => expect(tries.flaky).toBe(2));
      expect(tries.hopeless).toBe(2);

      await eventually(async () =>
        expect(await queue.jobs.counts()).toEqual([{ name: 'example', waiting: 0, failed: 1 }]),
      );
      const [failed] = await queue.jobs.failed(10);
      expect(failed).toMatchObject({ name: 'example', attempts: 2, error: 'not yet' });
      expect([await queue.jobs.retry(crypto.randomUUID()), await queue.jobs.retry(failed.id)]).toEqual([
        false,
        true,
      ]);
      await eventually(() => expect(tries.hopeless).toBeGreaterThan(2));
    });

    test('jobs queued by one process are each run once by two others', async () => {
      const env = await newInstallation(stack);
      const ran = [];
      const all = Array.from({ length: 60 }, (_, n) => n);
      await using sender = await openQueue(env, () => ran.push('by the sender'), { work: false });
      for (const n of all) await sender.add({ n });
      await using first = await openQueue(env, ({ n }) => ran.push(n), { work: false });
      await using second = await openQueue(env, ({ n }) => ran.push(n), { work: false });
      await Promise.all([first.work(), second.work()]);
      await eventually(() => expect(ran.toSorted((a, b) => a - b)).toEqual(all));
    });
  },
  { stacks: [SQLITE_LOCAL, POSTGRES_LOCAL] },
);
