// A command run as root must leave files that the service, running as its own user, can still read and write.
import { lchown, mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode } from './errors.ts';

/** Network shares, containers and some file systems do not let even root change an owner. */
const CANNOT_CHANGE_OWNER = ['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'];

/** When running as root, gives a new file or folder the owner of the folder that it is in. */
export async function inheritOwner(path: string): Promise<void> {
  if (process.geteuid?.() !== 0) return;
  const { uid, gid } = await stat(dirname(path));
  if (uid === 0) return;
  await lchown(path, uid, gid).catch((error) => {
    if (!CANNOT_CHANGE_OWNER.includes(errorCode(error) ?? '')) throw error;
  });
}

/** Creates a folder in an existing one, unless it is there already. A new folder inherits its owner. */
export async function createFolder(path: string): Promise<void> {
  try {
    await mkdir(path);
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return;
    throw error;
  }
  await inheritOwner(path);
}

/** Like `createFolder`, but also creates any missing parents. */
export async function createFolderWithParents(path: string): Promise<void> {
  if ((await stat(path).catch(() => undefined))?.isDirectory()) return;
  if (dirname(path) !== path) await createFolderWithParents(dirname(path));
  await createFolder(path);
}
