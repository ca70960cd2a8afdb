import { expect, test } from 'bun:test';
import { beginTus, expectContent, MiB, newContent } from '../support/assembly.ts';
import { startService } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';
import { faulty } from './faults.ts';

const STORE_AND_COMMITS = ['put', 'get', 'stat', 'commit', 'start', 'putPart', 'copy'];

test.each(['before', 'after'])(
  'an assembled upload survives a fault %s each step, and leaves nothing behind',
  async (when) => {
    let decide = () => undefined;
    const wrappers = faulty((name) => decide(name));
    await using service = await startService(await newInstallation(SQLITE_LOCAL), wrappers);
    const admin = await service.person();
    const { directUploads, maintenance } = service.app;

    /** Fails the call of this kind that has this number. Returns whether the upload made that many. */
    async function uploadWithFault(kind, target) {
      const bytes = newContent(MiB + 9);
      const tus = await beginTus(admin, bytes);
      const append = (offset, end) =>
        directUploads.append(admin.actor, tus.id, {
          offset,
          length: end - offset,
          body: new Blob([bytes.subarray(offset, end)]).stream(),
        });
      let calls = 0;
      decide = (name) => (name === kind && calls++ === target ? when : undefined);
      // The second slot gets its bytes from two chunks, so completion has to fill it.
      await append(0, MiB)
        .then(() => append(MiB, MiB + 5))
        .then(() => append(MiB + 5, bytes.length))
        .then(() => directUploads.complete(admin.actor, tus.id, 0))
        .catch(() => {});
      decide = () => undefined;
      const offset = await tus.offset();
      if (offset < bytes.length) await tus.patch(offset);
      const asset = await tus.asset();
      await expectContent(asset, bytes);
      await admin.purge(asset);
      await maintenance.sweep(0);
      expect(await service.settled()).toEqual([]);
      return calls > target;
    }

    // Each kind is counted by itself, because the commits of background jobs come in between.
    for (const kind of STORE_AND_COMMITS) {
      let faults = 0;
      while (await uploadWithFault(kind, faults)) faults++;
      expect(faults, kind).toBeGreaterThan(0);
    }
  },
);
