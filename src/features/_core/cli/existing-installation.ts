import { existsSync } from 'node:fs';
import { sep } from 'node:path';
import { secretPath } from '../config/home.ts';
import type { Config } from '../config/index.ts';
import { holdsInstallation } from '../database/holds-installation.ts';
import { AppError } from '../errors.ts';

function notFound(finding: string): AppError {
  return new AppError(
    'installation_not_found',
    `${finding} Nothing was created or changed.\nRun this command in the service's folder and with its settings, and check that its disk is mounted. "serve", "users add" and "restore" start a new installation.`,
  );
}

/** Throws unless the settings lead to an existing installation. It creates no folder, file or table. */
export async function requireInstallation(config: Config): Promise<void> {
  const { database, home, stores } = config;
  if (!(await holdsInstallation(database))) {
    const where = database.dialect === 'sqlite' ? `at ${database.path}` : 'in the database of DATABASE_URL';
    throw notFound(`There is no Stowage installation ${where}.`);
  }
  const roots = [...stores.values()].flatMap((store) => (store.driver === 'local' ? store.roots : []));
  if (!existsSync(home) && roots.some((root) => root.startsWith(home + sep)))
    throw notFound(`The storage folder ${home} does not exist.`);
  // A newly generated secret would not be the service's, and a backup would record the wrong one.
  if (!config.secret && !existsSync(secretPath(config)))
    throw notFound(`APP_SECRET is not set, and there is no secret at ${secretPath(config)}.`);
}
