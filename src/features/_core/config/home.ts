import { access, constants, link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode, errorMessage } from '../errors.ts';
import { newToken } from '../ids.ts';
import { type Config, settingError } from './index.ts';

/** Links a finished file into place, so that of two first starts both read the winner's secret. */
async function generateSecret(path: string): Promise<void> {
  const draft = `${path}.${newToken()}`;
  await writeFile(draft, newToken(32), { mode: 0o600, flush: true });
  try {
    await link(draft, path);
  } catch (error) {
    if (errorCode(error) !== 'EEXIST') throw error;
  } finally {
    await rm(draft);
  }
}

/** Makes the storage folder, and returns the secret: the setting, or the one kept there. */
export async function prepareHome(config: Config): Promise<string> {
  try {
    await mkdir(config.home, { recursive: true });
    await access(config.home, constants.W_OK);
    if (config.secret) return config.secret;
    const path = join(config.home, 'secret');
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
