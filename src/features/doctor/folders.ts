import { existsSync } from 'node:fs';
import { access, constants, stat, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { formatBytes, MiB } from '../../shared/lib/bytes.ts';
import { type Checks, failure, ok, type Result, warning } from './findings.ts';

const FULL_BELOW = 64 * MiB;

/** A folder that is missing is created at the first start, inside this one. */
function nearestExisting(path: string): string {
  return existsSync(path) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

export function judgeFreeSpace(folder: string, free: number, largestUpload: number): Result {
  const message = `${folder} can be written, and has ${formatBytes(free)} free.`;
  if (free < FULL_BELOW)
    return failure(
      `${folder} has only ${formatBytes(free)} free.`,
      'Free some space on that disk, or enlarge it.',
    );
  if (free >= largestUpload) return ok(message);
  return warning(
    `${folder} has ${formatBytes(free)} free, which is less than the largest upload, ${formatBytes(largestUpload)}.`,
    'Free some space on that disk, enlarge it, or lower MAX_UPLOAD_SIZE.',
  );
}

/** Checks the permissions and the free space of a folder, without creating it. */
export async function checkFolder(checks: Checks, folder: string, largestUpload: number): Promise<void> {
  const fix = `Make ${folder} a folder that the service's user can write to, and run this command as that user.`;
  await checks.run('folder', fix, async () => {
    const existing = nearestExisting(folder);
    if (!(await stat(existing)).isDirectory()) return failure(`${existing} is not a folder.`, fix);
    await access(existing, constants.W_OK | constants.X_OK);
    const { bavail, bsize } = await statfs(existing);
    return judgeFreeSpace(folder, bavail * bsize, largestUpload);
  });
}
