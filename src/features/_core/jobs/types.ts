import type { Transaction } from '../database/index.ts';
import type { FailedJob } from './schemas.ts';

export interface JobDefinition<Payload extends object> {
  name: string;
  /** May run more than once for one job, so it must be safe to repeat. Throwing asks for a retry. */
  run(payload: Payload): Promise<void>;
  /** The number of retries. The delay starts at one second and doubles, up to `maxDelay`. */
  retries: number;
  /** In seconds. `MAX_RETRY_DELAY` if unset. */
  maxDelay?: number;
  concurrency: number;
}

/** Queues a job that exists only if `trx` commits. */
export type Enqueue<Payload extends object> = (trx: Transaction, payload: Payload) => Promise<void>;

export interface QueueCount {
  name: string;
  /** Queued, running or waiting for a retry. */
  waiting: number;
  /** Out of retries. */
  failed: number;
}

export interface Jobs {
  /** Call for every kind of job before `open`. */
  define<Payload extends object>(definition: JobDefinition<Payload>): Enqueue<Payload>;
  /** Makes queueing possible. */
  open(): Promise<void>;
  /** Starts running jobs in this process. */
  work(): Promise<void>;
  /** Has this process look for jobs of this name now. Call it after the commit, if a request waits for one. */
  hurry(name: string): void;
  counts(): Promise<QueueCount[]>;
  failed(limit: number): Promise<FailedJob[]>;
  /** Queues a failed job again. Returns whether a failed job has this id. */
  retry(id: string): Promise<boolean>;
  /** Takes no new job, and waits a short while for those under way. */
  close(): Promise<void>;
}

/** In seconds. */
export const MAX_RETRY_DELAY = 300;
/** A job whose worker has given no sign of life for this many seconds is run again. */
export const JOB_LEASE_SECONDS = 20;
export const CLOSE_WAIT_MS = 10_000;
