// A disk whose power can be cut. It is an ext4 image on a loop device, whose journal commits only when a program
// syncs. The image file then holds only what was synced, while the rest waits in the kernel's memory.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  statfsSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { $ } from 'bun';
import { eventually } from '../support/wait.ts';

const SIZE = 2 ** 31;

/** Images are copied at every cut, which is cheapest in memory. */
function folderForImages() {
  const shared = existsSync('/dev/shm') && statfsSync('/dev/shm');
  return shared && shared.bavail * shared.bsize > 2 * SIZE ? '/dev/shm' : tmpdir();
}

export async function createDisk() {
  const folder = mkdtempSync(join(folderForImages(), 'stowage-disk-'));
  const [image, copy] = [join(folder, 'image'), join(folder, 'copy')];
  // Outside the run's scratch folder, whose removal must never walk into a mounted disk.
  const path = mkdtempSync(join(tmpdir(), 'stowage-mounted-'));
  const control = join(path, 'control');
  const mount = () => $`mount -o loop,commit=600,noinit_itable ${image} ${path}`.quiet();
  // A killed process's children may hold files for a moment longer.
  const unmount = () => eventually(() => $`umount ${path}`.quiet());
  const flush = () => $`sync -f ${path}`.quiet();
  const remove = () => {
    // A lazy unmount also works after an interrupt, while the service still has files open.
    Bun.spawnSync(['umount', '--lazy', path]);
    for (const leftover of [folder, path]) rmSync(leftover, { recursive: true, force: true });
    process.off('exit', remove);
  };
  process.on('exit', remove);

  await $`truncate -s ${SIZE} ${image}`;
  await $`mkfs.ext4 -q -b 4096 -J size=16 ${image}`.quiet();
  await mount();
  mkdirSync(join(path, 'data'));
  await flush();

  let controlText;
  return {
    path: join(path, 'data'),

    flush,

    /** Writes the control file, without syncing it. The next cut must lose it. */
    writeControl() {
      controlText = crypto.randomUUID();
      // Overwriting a file makes ext4 flush it, so this is always a new one.
      rmSync(control, { force: true });
      writeFileSync(control, controlText);
    },

    /**
     * Drops all that was not synced, and mounts what is left. Kill every process that uses the disk first.
     * Returns whether the control file was lost. If it was not, something flushed the disk and the cut proves nothing.
     */
    async cut() {
      await $`cp --sparse=always ${image} ${copy}`;
      await unmount();
      renameSync(copy, image);
      await mount();
      // This frees the blocks of deleted files in the image, so that the next copy is small.
      await $`fstrim ${path}`.quiet().nothrow();
      return !existsSync(control) || readFileSync(control, 'utf8') !== controlText;
    },

    [Symbol.dispose]: remove,
  };
}
