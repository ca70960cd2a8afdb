import type { DatabaseConfig } from '../config/index.ts';
import type { Database } from '../database/index.ts';
import type { Logger } from '../logger.ts';
import { TableJobs } from './table.ts';
import type { Jobs } from './types.ts';

export type { Enqueue, Jobs } from './types.ts';

export async function createJobs(config: DatabaseConfig, database: Database, log: Logger): Promise<Jobs> {
  if (config.dialect === 'sqlite' || !database.direct) return new TableJobs(database.queries, log);
  const { BossJobs } = await import('./boss.ts');
  return new BossJobs(database.direct, log);
}
