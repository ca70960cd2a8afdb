import { type ConstructorOptions, type Job, type JobResult, PgBoss } from 'pg-boss';
import { type DirectAccess, quoteIdentifier } from '../database/index.ts';
import { errorMessage } from '../errors.ts';
import type { Logger } from '../logger.ts';
import * as repository from './boss-repository.ts';
import type { FailedJob } from './schemas.ts';
import {
  CLOSE_WAIT_MS,
  type Enqueue,
  JOB_LEASE_SECONDS,
  type JobDefinition,
  type Jobs,
  MAX_RETRY_DELAY,
  type QueueCount,
} from './types.ts';

/**
 * The longest that a job may run, in seconds. A dead worker is detected much sooner, by its missing
 * heartbeats.
 */
const LONGEST_RUN = 23 * 3600;

/** Jobs on PostgreSQL, by pg-boss. */
export class BossJobs implements Jobs {
  private readonly boss: PgBoss;
  private readonly schema: string;
  private readonly definitions: JobDefinition<object>[] = [];
  private readonly workerIds = new Map<string, string>();

  constructor(
    { poolOptions, schema }: DirectAccess,
    private readonly log: Logger,
  ) {
    // An installation with a schema of its own keeps its jobs there, apart from any other installation's.
    const hasOwnSchema = schema !== 'public';
    this.schema = hasOwnSchema ? quoteIdentifier(schema) : 'pgboss';
    this.boss = new PgBoss({
      ...(poolOptions as ConstructorOptions),
      schema: this.schema,
      createSchema: !hasOwnSchema,
      max: 3,
      schedule: false,
      superviseIntervalSeconds: JOB_LEASE_SECONDS / 4,
      monitorIntervalSeconds: JOB_LEASE_SECONDS / 4,
    });
    this.boss.on('error', (err) => log.warn({ err }, 'the job queue cannot be read'));
  }

  define<Payload extends object>(definition: JobDefinition<Payload>): Enqueue<Payload> {
    this.definitions.push(definition);
    return async (trx, payload) => {
      await this.boss.send(definition.name, payload, { db: repository.inTransaction(trx) });
    };
  }

  async open(): Promise<void> {
    await this.boss.start();
    for (const { name, retries, maxDelay = MAX_RETRY_DELAY } of this.definitions) {
      await this.boss.createQueue(name, {
        retryLimit: retries,
        retryDelay: 1,
        retryBackoff: true,
        retryDelayMax: maxDelay,
        heartbeatSeconds: JOB_LEASE_SECONDS,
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
      const workerId = await this.boss.work(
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
      this.workerIds.set(definition.name, workerId);
    }
  }

  hurry(name: string): void {
    const workerId = this.workerIds.get(name);
    if (workerId) this.boss.notifyWorker(workerId);
  }

  async close(): Promise<void> {
    await this.boss.stop({ timeout: CLOSE_WAIT_MS });
  }

  async counts(): Promise<QueueCount[]> {
    const rows = await repository.countJobs(this.boss, this.schema);
    return this.definitions.map(({ name }) => ({
      name,
      waiting: 0,
      failed: 0,
      ...rows.find((row) => row.name === name),
    }));
  }

  async failed(limit: number): Promise<FailedJob[]> {
    return repository.listFailedJobs(this.boss, this.schema, limit);
  }

  async retry(id: string): Promise<boolean> {
    const rows = await repository.findFailedJob(this.boss, this.schema, id);
    for (const { name } of rows) await this.boss.retry(name, id);
    return rows.length > 0;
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
