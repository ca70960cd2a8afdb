import { loadConfig } from '../../src/features/_core/config/index.ts';
import { openDatabase } from '../../src/features/_core/database/index.ts';
import { createJobs } from '../../src/features/_core/jobs/index.ts';
import { createLogger } from '../../src/features/_core/logger.ts';
import { newPostgresDatabase } from './stacks.ts';

/** Makes a database that has every table and is no installation yet, and gives its name. */
export async function newPostgresTemplate() {
  const env = await newPostgresDatabase();
  const [config, log] = [loadConfig(env).database, createLogger('error', 'stderr')];
  const database = await openDatabase(config, log);
  const jobs = await createJobs(config, database, log);
  await jobs.open();
  await jobs.close();
  await database.queries.deleteFrom('installation').execute();
  await database.close();
  return new URL(env.DATABASE_URL).pathname.slice(1);
}
