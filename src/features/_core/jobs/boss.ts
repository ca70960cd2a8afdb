import { CompiledQuery } from 'kysely';
import { type Job, type JobResult, PgBoss } from 'pg-boss';
import { errorMessage } from '../errors.ts';
import type { Logger } from '../logger.ts';
import {
  CLOSE_WAIT_MS,
  type Enqueue,
  type JobDefinition,
  type Jobs,
  LEASE,
  MAX_RETRY_DELAY,
} from './types.ts';

/** Heartbeats notice a dead worker; this only bounds a live one. */
const LONGEST_RUN = 23 * 3600;

/** Jobs on PostgreSQL, by pg-boss. */
export class BossJobs implements Jobs {
  private readonly boss: PgBoss;
  private readonly definitions: JobDefinition<object>[] = [];

  constructor(
    url: string,
    private readonly log: Logger,
  ) {
    this.boss = new PgBoss({
      connectionString: url,
      max: 3,
      schedule: false,
      superviseIntervalSeconds: LEASE / 4,
      monitorIntervalSeconds: LEASE / 4,
    });
    this.boss.on('error', (err) => log.warn({ err }, 'the job queue cannot be read'));
  }

  define<Payload extends object>(definition: JobDefinition<Payload>): Enqueue<Payload> {
    this.definitions.push(definition);
    return async (trx, payload) => {
      const plain = trx.withoutPlugins();
      await this.boss.send(definition.name, payload, {
        db: { executeSql: (text, values) => plain.executeQuery(CompiledQuery.raw(text, values)) },
      });
    };
  }

  async open(): Promise<void> {
    await this.boss.start();
    for (const { name, retries } of this.definitions) {
      await this.boss.createQueue(name, {
        retryLimit: retries,
        retryDelay: 1,
        retryBackoff: true,
        retryDelayMax: MAX_RETRY_DELAY,
        heartbeatSeconds: LEASE,
        expireInSeconds: LONGEST_RUN,
      });
    }
  }

  async work(): Promise<void> {
    for (const definition of this.definitions) {
      // pg-boss fetches again at once only after a full batch of two or more. Without that, a
      // worker would run one job for each polling interval.
      const batchSize = Math.min(definition.concurrency, 2);
      const localConcurrency = Math.ceil(definition.concurrency / batchSize);
      await this.boss.work(
        definition.name,
        {
          batchSize,
          localConcurrency,
          burstWhenBatchFull: true,
          perJobResults: true,
          pollingIntervalSeconds: 0.5,
        },
        (jobs: Job<object>[]) => Promise.all(jobs.map((job) => this.run(definition, job))),
      );
    }
  }

  async close(): Promise<void> {
    await this.boss.stop({ timeout: CLOSE_WAIT_MS });
  }

  private async run(definition: JobDefinition<object>, job: Job<object>): Promise<JobResult> {
    try {
      await definition.run(job.data);
      return { id: job.id, status: 'completed' };
    } catch (err) {
      this.log.warn({ err, job: job.name }, 'job failed');
      return { id: job.id, status: 'failed', output: { message: errorMessage(err) } };
    }
  }
}
