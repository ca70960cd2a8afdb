// A command run as root must leave files that the service, running as its own user, can still read and write.
import { lchownSync, mkdirSync, statSync } from 'node:fs';
import { type FileHandle, mkdir, open, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode } from '../errors.ts';

/** Network shares, containers and some file systems do not let even root change an owner. */
const CANNOT_CHANGE_OWNER = ['EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS'];

export function isRootUser(): boolean {
  return process.geteuid?.() === 0;
}

/** When running as root, gives a new file or folder the owner of the folder that it is in. */
export function inheritOwner(path: string): void {
  if (!isRootUser()) return;
  try {
    const { uid, gid } = statSync(dirname(path));
    if (uid !== 0) lchownSync(path, uid, gid);
  } catch (error) {
    if (!CANNOT_CHANGE_OWNER.includes(errorCode(error) ?? '')) throw error;
  }
}

/** Opens a file for writing that only its owner can read. It inherits that owner. */
export async function createPrivateFile(path: string): Promise<FileHandle> {
  const file = await open(path, 'w', 0o600);
  try {
    inheritOwner(path);
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Creates a folder in an existing one, unless it is there already. A new folder inherits its owner. */
export async function createFolder(path: string): Promise<void> {
  try {
    if (!isRootUser()) return await mkdir(path);
    // Synchronous, so that no other write finds the folder before it has its owner.
    mkdirSync(path);
    inheritOwner(path);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  }
}

/** Like `createFolder`, but also creates any missing parents. */
export async function createFolderWithParents(path: string): Promise<void> {
  if ((await stat(path).catch(() => undefined))?.isDirectory()) return;
  if (dirname(path) !== path) await createFolderWithParents(dirname(path));
  await createFolder(path);
}
