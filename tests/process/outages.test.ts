import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { download, json, problem } from '../support/client.ts';
import { lacks } from '../support/needs.ts';
import { CLEAN, check, spawnService } from '../support/process.ts';
import { startPostgres } from '../support/servers.ts';
import { startRelay } from '../support/sockets.ts';
import { newInstallation, SQLITE_LOCAL, SQLITE_S3 } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const health = (service) => fetch(`${service.url}/health`);

test.skipIf(lacks('postgres'))(
  'a PostgreSQL restart under load is reported, loses nothing, and needs no help',
  async () => {
    const postgres = await startPostgres();
    try {
      await using service = await spawnService(
        await newInstallation(SQLITE_LOCAL, {
          DATABASE_URL: postgres.env.TEST_POSTGRES_URL,
          APP_SECRET: 'x'.repeat(32),
        }),
      );
      const admin = await service.person();
      const [kept, refusals] = [new Map(), new Set()];
      let isBusy = true;
      const load = [1, 2, 3, 4].map(async () => {
        while (isBusy) {
          const bytes = randomBytes(5000);
          const answer = await (await admin.tryUpload('a', bytes)).json();
          if (answer.url) kept.set(answer.url, bytes);
          else refusals.add(`${answer.status} ${answer.code}`);
        }
      });
      await eventually(() => expect(kept.size).toBeGreaterThan(10));
      await postgres.control('stop', '-m', 'immediate');
      await problem(health(service), 503, 'database_unavailable');
      const before = kept.size;
      await postgres.control('start');
      await eventually(() => expect(kept.size).toBeGreaterThan(before + 10));
      isBusy = false;
      await Promise.all(load);

      expect([...refusals]).toEqual(['503 database_unavailable']);
      for (const [url, bytes] of kept) expect(await download(url)).toEqual(bytes);
      await service.app.maintenance.sweep(0);
      // Only a job can finish this deletion, so the queue has recovered too.
      await admin.purge((await admin.assets())[0]);
      await service.settled();
      expect(await check(service, '--deep')).toEqual(CLEAN);
    } finally {
      await postgres.stop();
    }
  },
  120_000,
);

test.skipIf(lacks('s3'))(
  'a service that starts while S3 is away says so, and is ready once it is back',
  async () => {
    using relay = await startRelay(process.env.TEST_S3_ENDPOINT);
    relay.cut();
    await using service = await spawnService(await newInstallation(SQLITE_S3, { S3_ENDPOINT: relay.url }));
    const admin = await service.person();
    await problem(health(service), 503, 'storage_unavailable');
    expect(service.output()).toContain('The store cannot be used');
    expect(await (await admin.send('GET', '/metrics')).text()).toContain('stowage_store_up 0');
    relay.mend();
    await json(health(service));
    await admin.upload('a.txt', 'x');
  },
);
