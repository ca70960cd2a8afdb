import { join } from 'node:path';
import { Auth } from './auth/index.ts';
import { Ledger } from './blobs/index.ts';
import { prepareHome } from './config/home.ts';
import type { Config } from './config/index.ts';
import { type Database, openDatabase } from './database/index.ts';
import { readFormerSecrets } from './former-secrets.ts';
import { Images } from './images/index.ts';
import { createJobs, type Jobs } from './jobs/index.ts';
import type { Logger } from './logger.ts';
import { createStorage, type Storage } from './storage/index.ts';

/** What every feature is built on. */
export interface Core {
  config: Config;
  secret: string;
  /** Those of restored installations. Links that they signed are honoured. */
  formerSecrets: string[];
  log: Logger;
  database: Database;
  jobs: Jobs;
  ledger: Ledger;
  images: Images;
  auth: Auth;
}

/** Lets a test stand between the core and a real part, to inject faults. */
export interface Wrappers {
  storage?(real: Storage): Storage;
  database?(real: Database): Database;
}

export async function openCore(config: Config, log: Logger, wrap: Wrappers = {}): Promise<Core> {
  const secret = await prepareHome(config);
  const realDatabase = await openDatabase(config.database, log);
  const realStorage = await createStorage(config.store, config.uploads.maxSize);
  const database = wrap.database?.(realDatabase) ?? realDatabase;
  const storage = wrap.storage?.(realStorage) ?? realStorage;
  const jobs = await createJobs(config.database, database, log);
  return {
    config,
    secret,
    formerSecrets: await readFormerSecrets(realDatabase.queries, secret),
    log,
    database,
    jobs,
    ledger: new Ledger({ database, storage, jobs, log, spoolFolder: join(config.home, 'cache/spool') }),
    images: new Images(config.images),
    auth: new Auth({ database, secret, appUrl: config.appUrl, log }),
  };
}

export async function closeCore({ jobs, images, database }: Core): Promise<void> {
  await jobs.close();
  images.close();
  await database.close();
}
