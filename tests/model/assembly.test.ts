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
    const met = new Set();
    for (let target = 0, steps = 1; target <= steps; target++) {
      const bytes = newContent(MiB + 9);
      const tus = await beginTus(admin, bytes);
      const append = (offset, end) =>
        directUploads.append(admin.actor, tus.id, {
          offset,
          length: end - offset,
          body: new Blob([bytes.subarray(offset, end)]).stream(),
        });
      steps = 0;
      decide = (name) =>
        STORE_AND_COMMITS.includes(name) && steps++ === target && met.add(name) ? when : undefined;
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
    }
    expect([...met]).toEqual(expect.arrayContaining(STORE_AND_COMMITS));
  },
);
