import { outsideTransaction, type Queries, type Row } from '../database/index.ts';
import { errorMessage } from '../errors.ts';
import { newId } from '../ids.ts';
import type { Logger } from '../logger.ts';
import { yieldIfBusy } from './pacing.ts';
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
      await trx
        .insertInto('jobs')
        .values({
          id: newId(),
          name: definition.name,
          payload: JSON.stringify(payload),
          attempts: 0,
          runAt: new Date(),
        })
        .execute();
      // The worker's first query waits for the connection, and so for the end of `trx`.
      outsideTransaction(() => this.wake(queue));
    };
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
    const rows = await this.db
      .selectFrom('jobs')
      .select((row) => [
        'name',
        row.fn.countAll<number>().as('total'),
        row.fn.count<number>('runAt').as('waiting'),
      ])
      .groupBy('name')
      .execute();
    return this.queues.map(({ definition: { name } }) => {
      const { total = 0, waiting = 0 } = rows.find((row) => row.name === name) ?? {};
      return { name, waiting, failed: total - waiting };
    });
  }

  async failed(limit: number): Promise<FailedJob[]> {
    const rows = await this.db
      .selectFrom('jobs')
      .selectAll()
      .where('runAt', 'is', null)
      .orderBy('id', 'desc')
      .limit(limit)
      .execute();
    return rows.map(({ id, name, attempts, error }) => ({ id, name, attempts, error: error ?? '' }));
  }

  async retry(id: string): Promise<boolean> {
    const { numUpdatedRows } = await this.db
      .updateTable('jobs')
      .set({ runAt: new Date() })
      .where('id', '=', id)
      .where('runAt', 'is', null)
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0;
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
      const job = await this.claim(queue.definition.name);
      if (!job) return;
      this.wake(queue);
      await this.run(queue.definition, job);
      await yieldIfBusy();
    }
  }

  private async claim(name: string): Promise<Row<'jobs'> | undefined> {
    const due = this.db
      .selectFrom('jobs')
      .select('id')
      .where('name', '=', name)
      .where('runAt', '<=', new Date())
      .orderBy('runAt')
      .limit(1);
    // An idle worker only reads, so it neither takes the write lock nor waits for it.
    if (!(await due.executeTakeFirst())) return undefined;
    return this.db
      .updateTable('jobs')
      .set((row) => ({ runAt: inSeconds(JOB_LEASE_SECONDS), attempts: row('attempts', '+', 1) }))
      .where('id', '=', due)
      .returningAll()
      .executeTakeFirst();
  }

  private async run(definition: JobDefinition<object>, job: Row<'jobs'>): Promise<void> {
    const update = this.db.updateTable('jobs').where('id', '=', job.id);
    const heartbeat = setInterval(() => {
      update
        .set({ runAt: inSeconds(JOB_LEASE_SECONDS) })
        .execute()
        .catch((err) => this.log.warn({ err }, "a job's lease was not renewed"));
    }, JOB_LEASE_SECONDS * 250).unref();
    try {
      await definition.run(job.payload).finally(() => clearInterval(heartbeat));
      await this.db.deleteFrom('jobs').where('id', '=', job.id).execute();
    } catch (err) {
      this.log.warn({ err, job: job.name, attempt: job.attempts }, 'job failed');
      const delay = Math.min(2 ** (job.attempts - 1), definition.maxDelay ?? MAX_RETRY_DELAY);
      const runAt = job.attempts > definition.retries ? null : inSeconds(delay);
      await update.set({ runAt, error: errorMessage(err) }).execute();
    }
  }
}
