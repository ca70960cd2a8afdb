import { join } from 'node:path';
import { Auth } from './auth/index.ts';
import { Ledger, markerText, Stores } from './blobs/index.ts';
import { canDeferHome, prepareHome } from './config/home.ts';
import type { Config } from './config/index.ts';
import { type Database, Journal, openDatabase } from './database/index.ts';
import { Keyring } from './encryption/index.ts';
import { Images } from './images/index.ts';
import { createJobs, type Jobs } from './jobs/index.ts';
import type { Logger } from './logger.ts';
import { Scanner } from './scanner/index.ts';
import { readFormerSecrets } from './signing/former-secrets.ts';
import { loadTransformKeys } from './signing/transform-keys.ts';
import { createStorage, type Storage } from './storage/index.ts';

/**
 * The shared infrastructure. A service picks the parts that it needs, as in `Pick<Core, 'database' |
 * 'ledger'>`.
 */
export interface Core {
  config: Config;
  secret: string;
  /**
   * Secrets from before a rotation, and those of restored installations. Links that they signed stay valid.
   */
  formerSecrets: string[];
  transformKeys: Buffer[];
  keyring: Keyring;
  log: Logger;
  database: Database;
  journal: Journal;
  jobs: Jobs;
  ledger: Ledger;
  scanner: Scanner;
  images: Images;
  auth: Auth;
}

/** Lets a test wrap the real storage or database, to inject faults. */
export interface Wrappers {
  storage?(real: Storage, store: string): Storage;
  database?(real: Database): Database;
}

async function openStores({ stores, uploads }: Config, database: Database, wrap: Wrappers): Promise<Stores> {
  const opening = [...stores].map(async ([name, config]) => {
    const real = await createStorage(config, uploads.maxSize, markerText(database.id, name));
    return { name, config, storage: wrap.storage?.(real, name) ?? real };
  });
  return new Stores(await Promise.all(opening), database);
}

export async function openCore(config: Config, log: Logger, wrap: Wrappers = {}): Promise<Core> {
  const earlySecret = canDeferHome(config) ? undefined : await prepareHome(config);
  const real = await openDatabase(config.database, log);
  try {
    const secret = earlySecret ?? (await prepareHome(config));
    const journal = new Journal();
    const wrapped = wrap.database?.(real) ?? real;
    const database = { ...wrapped, transact: journal.around(wrapped.transact) };
    const stores = await openStores(config, database, wrap);
    const keyring = new Keyring(config.encryptionKeys);
    const jobs = await createJobs(config.database, database, log);
    const ledger = new Ledger({
      database,
      stores,
      keyring,
      jobs,
      log,
      spoolFolder: join(config.home, 'cache/spool'),
    });
    await ledger.requireSettings();
    const formerSecrets = [...config.previousSecrets, ...(await readFormerSecrets(real.queries, secret))];
    return {
      config,
      secret,
      formerSecrets,
      transformKeys: await loadTransformKeys(real.queries, [secret, ...formerSecrets]),
      keyring,
      log,
      database,
      journal,
      jobs,
      ledger,
      scanner: new Scanner(config.scanner, database, ledger, jobs),
      images: new Images(config.images),
      auth: new Auth({ database, secret, appUrl: config.appUrl, log }, config.identityProvider),
    };
  } catch (error) {
    await real.close();
    throw error;
  }
}

export async function closeCore({ ledger, jobs, images, database }: Core): Promise<void> {
  await ledger.close();
  await jobs.close();
  images.close();
  await database.close();
}
