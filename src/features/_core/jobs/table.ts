import { outsideTransaction, type Queries, type Row } from '../database/index.ts';
import { errorMessage } from '../errors.ts';
import type { Logger } from '../logger.ts';
import { yieldIfBusy } from './pacing.ts';
import type { FailedJob } from './schemas.ts';
import * as repository from './table-repository.ts';
import {
  CLOSE_WAIT_MS,
  type Enqueue,
  JOB_LEASE_SECONDS,
  type JobDefinition,
  type Jobs,
  MAX_RETRY_DELAY,
  type QueueCount,
} from './types.ts';

interface Queue {
  definition: JobDefinition<object>;
  workers: Set<Promise<void>>;
}

const POLL_MS = 1000;

function inSeconds(seconds: number): Date {
  return new Date(Date.now() + seconds * 1000);
}

/** Jobs in one SQLite table. */
export class TableJobs implements Jobs {
  private readonly queues: Queue[] = [];
  private poll: Timer | undefined;

  constructor(
    private readonly db: Queries,
    private readonly log: Logger,
  ) {}

  define<Payload extends object>(definition: JobDefinition<Payload>): Enqueue<Payload> {
    const queue: Queue = { definition, workers: new Set() };
    this.queues.push(queue);
    return async (trx, payload) => {
      await repository.insertJob(trx, definition.name, payload);
      // The worker's first query waits for the connection, and so for the end of `trx`.
      outsideTransaction(() => this.wake(queue));
    };
  }

  hurry(name: string): void {
    for (const queue of this.queues) if (queue.definition.name === name) this.wake(queue);
  }

  async open(): Promise<void> {}

  async work(): Promise<void> {
    const wakeAll = (): void => {
      for (const queue of this.queues) this.wake(queue);
    };
    this.poll = setInterval(wakeAll, POLL_MS);
    wakeAll();
  }

  async close(): Promise<void> {
    clearInterval(this.poll);
    this.poll = undefined;
    const running = Promise.all(this.queues.flatMap((queue) => [...queue.workers]));
    await Promise.race([running, new Promise((resolve) => setTimeout(resolve, CLOSE_WAIT_MS).unref())]);
  }

  async counts(): Promise<QueueCount[]> {
    const rows = await repository.countJobs(this.db);
    return this.queues.map(({ definition: { name } }) => {
      const { total = 0, waiting = 0 } = rows.find((row) => row.name === name) ?? {};
      return { name, waiting, failed: total - waiting };
    });
  }

  async failed(limit: number): Promise<FailedJob[]> {
    const rows = await repository.listFailedJobs(this.db, limit);
    return rows.map(({ id, name, attempts, error }) => ({ id, name, attempts, error: error ?? '' }));
  }

  retry(id: string): Promise<boolean> {
    return repository.retryFailedJob(this.db, id);
  }

  private wake(queue: Queue): void {
    if (!this.poll || queue.workers.size >= queue.definition.concurrency) return;
    const worker: Promise<void> = this.drain(queue)
      .catch((err) => this.log.error({ err }, 'the job queue cannot be read'))
      .finally(() => queue.workers.delete(worker));
    queue.workers.add(worker);
  }

  private async drain(queue: Queue): Promise<void> {
    while (this.poll) {
      const job = await repository.claimJob(this.db, queue.definition.name, inSeconds(JOB_LEASE_SECONDS));
      if (!job) return;
      this.wake(queue);
      await this.run(queue.definition, job);
      await yieldIfBusy();
    }
  }

  private async run(definition: JobDefinition<object>, job: Row<'jobs'>): Promise<void> {
    const heartbeat = setInterval(() => {
      repository
        .updateJob(this.db, job.id, { runAt: inSeconds(JOB_LEASE_SECONDS) })
        .catch((err) => this.log.warn({ err }, "a job's lease was not renewed"));
    }, JOB_LEASE_SECONDS * 250).unref();
    try {
      await definition.run(job.payload).finally(() => clearInterval(heartbeat));
      await repository.deleteJob(this.db, job.id);
    } catch (err) {
      this.log.warn({ err, job: job.name, attempt: job.attempts }, 'job failed');
      const delay = Math.min(2 ** (job.attempts - 1), definition.maxDelay ?? MAX_RETRY_DELAY);
      const runAt = job.attempts > definition.retries ? null : inSeconds(delay);
      await repository.updateJob(this.db, job.id, { runAt, error: errorMessage(err) });
    }
  }
}
