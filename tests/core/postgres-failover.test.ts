import { describe, expect, test } from 'bun:test';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { sql } from 'kysely';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { databaseFault, openDatabase } from '../../src/features/_core/database/index.ts';
import { createJobs } from '../../src/features/_core/jobs/index.ts';
import { startPgBouncer } from '../support/daemons.ts';
import { lacks } from '../support/needs.ts';
import { quietLog } from '../support/service.ts';
import { newPostgresDatabase } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

/** After `failOver`, the connections so far stay open at both ends and pass nothing on. New ones work. */
async function startProxy(targetUrl) {
  const sockets = [];
  const server = createServer({ allowHalfOpen: true }, (near) => {
    const far = connect(Number(new URL(targetUrl).port), '127.0.0.1');
    near.pipe(far).pipe(near);
    sockets.push(...[near, far].map((socket) => socket.on('error', () => {})));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: Object.assign(new URL(targetUrl), { port: server.address().port }).href,
    failOver() {
      for (const socket of sockets) socket.unpipe().resume();
    },
    [Symbol.dispose]() {
      for (const socket of sockets) socket.destroy();
      server.close();
    },
  };
}

for (const isPooled of [false, true]) {
  const isSkipped = lacks('postgres') || (isPooled && lacks('cluster'));
  describe.skipIf(isSkipped)(isPooled ? 'PostgreSQL through PgBouncer' : 'PostgreSQL', () => {
    async function open() {
      const stack = new AsyncDisposableStack();
      const env = await newPostgresDatabase();
      const direct = stack.use(await startProxy(env.DATABASE_URL));
      const pooled = isPooled
        ? stack.use(await startProxy(stack.use(await startPgBouncer(env.DATABASE_URL)).url))
        : direct;
      const config = loadConfig({
        ...env,
        DATABASE_URL: pooled.url,
        DIRECT_URL: direct.url,
        DATABASE_TIMEOUT_SECONDS: '2',
      }).database;
      const database = stack.adopt(await openDatabase(config, quietLog), ({ close }) => close());
      const jobs = stack.adopt(await createJobs(config, database, quietLog), (opened) => opened.close());
      const failOver = () => [direct, pooled].map((proxy) => proxy.failOver());
      return Object.assign(stack, { database, jobs, failOver });
    }
    const lockRow = (trx) => trx.selectFrom('installation').select('id').forUpdate().execute();

    test.concurrent('recovers from a silent failover, with its locks and its job queue', async () => {
      await using opened = await open();
      const { database, jobs } = opened;
      const ran = [];
      const enqueue = jobs.define({
        name: 'note',
        retries: 0,
        concurrency: 1,
        run: async ({ n }) => void ran.push(n),
      });
      await jobs.open();
      const nine = (run) => Array.from({ length: 9 }, run);
      let stuck;
      const holder = database.transact(async (trx) => {
        await lockRow(trx);
        await Promise.all(nine(() => sql`select pg_sleep(0.05)`.execute(database.queries)));
        opened.failOver();
        stuck = Promise.allSettled([...nine(() => sql`select 1`.execute(database.queries)), jobs.counts()]);
        await jobs.work();
      });
      const outcomes = [...(await Promise.allSettled([holder])), ...(await stuck)];
      expect(outcomes.map(({ reason }) => databaseFault(reason)?.code)).toEqual(
        Array(11).fill('database_unavailable'),
      );
      await database.transact((trx) => lockRow(trx).then(() => enqueue(trx, { n: 1 })));
      await eventually(() => expect(ran).toEqual([1]));
    });

    test.concurrent('lets a long query, a lock wait and an idle transaction outlast the time limit', async () => {
      await using opened = await open();
      const { database } = opened;
      let waiter;
      await database.transact(async (trx) => {
        await lockRow(trx);
        waiter = database.transact(lockRow);
        await database.snapshot((reader) => sql`select pg_sleep(3.5)`.execute(reader));
      });
      expect(await waiter).toEqual([{ id: database.id }]);
    });
  });
}
