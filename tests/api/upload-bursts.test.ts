import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { download } from '../support/client.ts';
import { startService } from '../support/service.ts';
import { newInstallation, onStacks, POSTGRES_LOCAL, SQLITE_LOCAL } from '../support/stacks.ts';

const listPending = async ({ db }) =>
  (await db.selectFrom('blobLocations').select('key').where('state', '=', 'pending').execute()).map(
    ({ key }) => key,
  );

/** Asks for enough keys at once to start a burst. The writes are abandoned. */
async function startBurst({ app }, { actor }) {
  await using batch = app.core.ledger.begin(actor.organisationId);
  await batch.writeAll(Array.from({ length: 64 }, () => ({ bytes: Buffer.from('a') })));
}

onStacks(
  'a burst of uploads',
  (stack) => {
    test('writes only keys that are on record, and gives up the keys that it did not use', async () => {
      const unrecorded = [];
      let mostPending = 0;
      let isWatching = false;
      const storage = (real) =>
        Object.assign(Object.create(real), {
          async put(key, body, hints) {
            if (isWatching) {
              const pending = await listPending(service);
              mostPending = Math.max(mostPending, pending.length);
              if (!pending.includes(key)) unrecorded.push(key);
            }
            return real.put(key, body, hints);
          },
        });
      await using service = await startService(await newInstallation(stack), { storage });
      const admin = await service.person();
      await admin.upload('first.bin', randomBytes(100));
      isWatching = true;
      const files = Array.from({ length: 20 }, () => randomBytes(1000));
      const [, ...assets] = await Promise.all([
        startBurst(service, admin),
        ...files.map((bytes, at) => admin.upload(`${at}.bin`, bytes)),
      ]);

      expect(unrecorded).toEqual([]);
      expect(mostPending).toBeGreaterThan(64 + files.length);
      for (const [at, asset] of assets.entries()) expect(await download(asset.url)).toEqual(files[at]);
      expect(await service.settled()).toHaveLength(files.length + 1);
    });

    test('leaves no pending key when the service stops in the middle of it', async () => {
      const env = await newInstallation(stack);
      {
        await using service = await startService(env);
        await startBurst(service, await service.person());
      }
      await using restarted = await startService(env);
      expect(await listPending(restarted)).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL, POSTGRES_LOCAL] },
);
