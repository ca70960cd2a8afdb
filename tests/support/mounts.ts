import { mkdirSync, mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const succeeds = (...command) => Bun.which(command[0]) !== null && Bun.spawnSync(command).success;

function tryMount() {
  if (process.getuid?.() !== 0) return false;
  const folder = mkdtempSync(join(tmpdir(), 'stowage-mount-'));
  const [image, mountPoint] = [join(folder, 'image'), join(folder, 'disk')];
  try {
    mkdirSync(mountPoint);
    writeFileSync(image, '');
    truncateSync(image, 4 * 2 ** 20);
    return (
      succeeds('mkfs.ext4', '-q', image) &&
      succeeds('mount', '-o', 'loop', image, mountPoint) &&
      succeeds('umount', mountPoint)
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

let result;

/** Whether this process may mount an ext4 image. Most containers refuse that, even to root. */
export function canMountImages() {
  result ??= tryMount();
  return result;
}
