import { expect, test } from 'bun:test';
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { download, problem } from '../support/client.ts';
import { startService } from '../support/service.ts';
import { newInstallation, onStacks, POSTGRES_LOCAL, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { storesFile } from '../support/stores.ts';

/** Leaves an empty folder in the disk's place, as unmounting does. Returns the function that mounts it again. */
function unmount(mountPoint) {
  renameSync(mountPoint, `${mountPoint}.away`);
  mkdirSync(mountPoint);
  return () => {
    expect(readdirSync(mountPoint)).toEqual([]);
    rmSync(mountPoint, { recursive: true });
    renameSync(`${mountPoint}.away`, mountPoint);
  };
}

const installOn = (paths, stack = SQLITE_LOCAL) =>
  newInstallation(stack, { STORES_FILE: storesFile({ default: { paths } }) });
const markerOf = ({ app }) => app.core.ledger.stores.get('default').marker;

test.each([
  ['is the mount point', 1, ''],
  ['lies below the mount point', 1, 'stowage'],
  ['has several disks', 2, 'stowage'],
])(
  'a store that %s takes no upload and forgets no deletion from the moment of unmounting',
  async (_, count, below) => {
    const disks = Array.from({ length: count }, scratchFolder);
    await using service = await startService(await installOn(disks.map((disk) => join(disk, below))));
    const admin = await service.person();
    const [kept, purged] = [await admin.upload('a', 'kept'), await admin.upload('b', 'purged')];
    await markerOf(service).verify({ afresh: true });
    const mounts = disks.map(unmount);
    await problem(admin.tryUpload('c', 'refused'), 503, 'store_mismatch');
    await problem(fetch(kept.url), 503, 'store_mismatch');
    await admin.purge(purged);
    await expect(service.app.core.ledger.finishDeletions()).rejects.toMatchObject({ code: 'store_mismatch' });
    await expect(markerOf(service).verify({ afresh: true })).rejects.toMatchObject({
      code: 'store_mismatch',
    });
    for (const mount of mounts) mount();
    await service.app.maintenance.sweep(0);
    expect(disks.flatMap((disk) => [...new Bun.Glob('**').scanSync(disk)])).toHaveLength(1);
    expect(String(await download(kept.url))).toBe('kept');
    await admin.upload('c', 'accepted');
  },
);

test('a write fails if another disk takes the place of its own meanwhile', async () => {
  const disk = scratchFolder();
  await using service = await startService(await installOn([disk]));
  async function* body() {
    yield Buffer.from('x');
    writeFileSync(join(disk, '.stowage-marker'), 'another database\n');
  }
  const { storage } = service.app.core.ledger.stores.get('default');
  await expect(storage.put('abc/d', body())).rejects.toMatchObject({ code: 'store_mismatch' });
  expect(readdirSync(join(disk, 'abc'))).toEqual([]);
});

onStacks(
  'a bare mount point',
  (stack) => {
    test.each([1, 2])(
      'gets no marker after a restart, though the store of %i disks is empty, until it is adopted',
      async (count) => {
        const disks = Array.from({ length: count }, scratchFolder);
        const env = await installOn(disks, stack);
        await (await startService(env))[Symbol.asyncDispose]();
        unmount(disks.at(-1));
        await using service = await startService(env);
        const admin = await service.person();
        await problem(admin.tryUpload('a', 'refused'), 503, 'store_mismatch');
        expect(readdirSync(disks.at(-1))).toEqual([]);
        await markerOf(service).adopt();
        await admin.upload('a', 'accepted');
      },
    );
  },
  { stacks: [SQLITE_LOCAL, POSTGRES_LOCAL] },
);

test('a store that has its files and has lost only its marker is marked again', async () => {
  const disk = scratchFolder();
  await using service = await startService(await installOn([disk]));
  await (await service.person()).upload('a', 'kept');
  rmSync(join(disk, '.stowage-marker'));
  await markerOf(service).verify({ afresh: true });
  expect(existsSync(join(disk, '.stowage-marker'))).toBe(true);
});
