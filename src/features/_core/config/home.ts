import { existsSync } from 'node:fs';
import { access, constants, link, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { dirname, join, sep } from 'node:path';
import { errorCode, errorMessage } from '../errors.ts';
import { newToken } from '../ids.ts';
import { createFolderWithParents, inheritOwner, isRootUser } from '../storage/file-owner.ts';
import { type Config, settingError } from './index.ts';

/** What a folder may hold and still count as new. */
const PLACEHOLDERS = ['.gitkeep', '.keep', '.DS_Store', 'lost+found'];

export function secretPath({ home }: Config): string {
  return join(home, 'secret');
}

/** Keeps the secret and the files out of Git. A folder that already has other content is left alone. */
async function ignoreInGitIfNew(home: string): Promise<void> {
  if (!(await readdir(home)).every((name) => PLACEHOLDERS.includes(name))) return;
  const path = join(home, '.gitignore');
  await writeFile(path, '*\n');
  inheritOwner(path);
}

/** SQLite gives its -wal and -shm files the owner of the main file, so that must be right before it is opened. */
async function createSqliteFile(path: string): Promise<void> {
  // If it cannot be created, it exists already, or opening the database will report the cause.
  await writeFile(path, '', { flag: 'wx', mode: 0o644 }).then(
    () => inheritOwner(path),
    () => {},
  );
}

/** Hard-links a finished file into place, so that two concurrent first starts both read the same secret. */
async function generateSecret(path: string): Promise<void> {
  const draft = `${path}.${newToken()}`;
  await writeFile(draft, newToken(32), { mode: 0o600, flush: true });
  try {
    inheritOwner(draft);
    await link(draft, path);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  } finally {
    await rm(draft);
  }
}

/**
 * Creates the storage folder. Returns APP_SECRET if it is set, and otherwise the secret that is kept in the
 * folder.
 */
export async function prepareHome(config: Config): Promise<string> {
  try {
    await createFolderWithParents(config.home);
    await access(config.home, constants.W_OK);
    await ignoreInGitIfNew(config.home);
    if (isRootUser() && config.database.dialect === 'sqlite') await createSqliteFile(config.database.path);
    if (config.secret) return config.secret;
    const path = secretPath(config);
    if (!(await Bun.file(path).exists())) await generateSecret(path);
    const secret = (await readFile(path, 'utf8')).trim();
    if (!secret) throw new Error(`${path} is empty`);
    return secret;
  } catch (error) {
    throw settingError(
      `LOCAL_STORAGE_PATH must be a folder that Stowage can write to: ${errorMessage(error)}`,
    );
  }
}

/** Whether a missing storage folder can wait until the database is open, so that a refused database leaves none behind. */
export function canDeferHome({ home, database }: Config): boolean {
  if (existsSync(home)) return false;
  if (database.dialect !== 'sqlite') return true;
  const isCreatedByPrepareHome = !existsSync(database.path) && existsSync(dirname(database.path));
  return !database.path.startsWith(home + sep) && !isCreatedByPrepareHome;
}
