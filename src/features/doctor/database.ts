import { readFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pluralise } from '../../shared/lib/text.ts';
import { secretPath } from '../_core/config/home.ts';
import type { Config } from '../_core/config/index.ts';
import type { Database } from '../_core/database/index.ts';
import { inspectDatabase } from '../_core/database/inspect.ts';
import { hasCode } from '../_core/errors.ts';
import type { Logger } from '../_core/logger.ts';
import { isRestoring } from '../maintenance/index.ts';
import type { ClockReading } from './clock.ts';
import { type Checks, failure, ok, warning } from './findings.ts';
import { checkFolder } from './folders.ts';

export type Installation =
  | { state: 'unknown' | 'absent' }
  /** The tables of an `outdated` database must not be used, since it has not been migrated. */
  | { state: 'outdated' | 'current'; database: Database; secret: string | undefined };

function adviseOnDatabase(error: unknown): string {
  return hasCode(error, 'database_too_new')
    ? 'Install the release that last ran on this database, or a later one.'
    : 'Check that DATABASE_URL, and DIRECT_URL if you set it, name the right database, that its server is running, and that this user may use it.';
}

function readSecret(checks: Checks, config: Config): Promise<string | undefined> {
  const path = secretPath(config);
  const fix = `Run this command with the service's user and settings. If the secret is lost, restore ${path} from a backup, or set APP_SECRET.`;
  return checks.attempt('secret', fix, async () => {
    const secret = config.secret ?? (await readFile(path, 'utf8')).trim();
    if (!secret) throw new Error(`${path} is empty.`);
    return secret;
  });
}

/** The caller must close the database of the result. */
export async function checkDatabase(
  checks: Checks,
  config: Config,
  log: Logger,
  clocks: ClockReading[],
): Promise<Installation> {
  const { database: location, home } = config;
  const folders = new Set([home, location.dialect === 'sqlite' ? dirname(location.path) : home]);
  for (const folder of folders) await checkFolder(checks, folder, 0);

  const found = await checks.attempt('connection', adviseOnDatabase, () => inspectDatabase(location, log));
  if (!found) return { state: 'unknown' };
  const { database, missingMigrations, clock } = found;
  if (clock) clocks.push({ source: 'the database', ...clock });
  const name = location.dialect === 'sqlite' ? location.path : 'the PostgreSQL database';
  if (!database) {
    checks.add(
      'connection',
      warning(
        `There is no installation in ${name} yet.`,
        '"stowage serve" creates one. If you expected one, run this command in the service\'s folder and with its settings.',
      ),
    );
    return { state: 'absent' };
  }
  checks.add('connection', ok(`The installation in ${name} can be read.`));
  const secret = await readSecret(checks, config);
  if (missingMigrations > 0) {
    checks.add(
      'migrations',
      warning(
        `The database lacks ${pluralise(missingMigrations, 'migration')} of this release.`,
        'Read docs/upgrading.md and make a backup. Then start the service, which migrates the database.',
      ),
    );
    return { state: 'outdated', database, secret };
  }
  await checks.run('migrations', adviseOnDatabase, async () =>
    (await isRestoring(database.queries))
      ? failure('A restore has not finished.', 'If it was cut off, run "stowage restore" again.')
      : ok('Every migration has been applied.'),
  );
  return { state: 'current', database, secret };
}
