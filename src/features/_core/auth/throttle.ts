import { RateLimiterPostgres, RateLimiterRes } from 'rate-limiter-flexible';
import type { Database } from '../database/index.ts';
import { AppError } from '../errors.ts';
import { sha256Hex } from '../ids.ts';
import * as repository from './repository.ts';

export interface ThrottleOptions {
  name: string;
  limit: number;
  minutes: number;
  /** What is counted, as it appears in the message "Too many …". */
  what: string;
}

/** Counts attempts in the database, so that all nodes share a limit and a restart does not lift it. */
export class Throttle {
  private readonly limiter: RateLimiterPostgres;

  constructor(
    database: Database,
    private readonly options: ThrottleOptions,
  ) {
    this.limiter = new RateLimiterPostgres({
      storeClient: repository.rateLimitClient(database),
      storeType: 'client',
      tableName: 'rate_limits',
      tableCreated: true,
      clearExpiredByTimeout: false,
      keyPrefix: options.name,
      points: options.limit,
      duration: options.minutes * 60,
    });
  }

  /** Counts one attempt, and throws `rate_limited` if it exceeds the limit. */
  async count(subject: string): Promise<void> {
    try {
      await this.limiter.consume(sha256Hex(subject));
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      const { what, limit, minutes } = this.options;
      const retryAfter = Math.max(1, Math.ceil(refusal.msBeforeNext / 1000));
      const message = `Too many ${what}: the limit is ${limit} in ${minutes} minutes. Try again in ${Math.ceil(retryAfter / 60)} min.`;
      throw new AppError('rate_limited', message, { retryAfter });
    }
  }

  async remaining(subject: string): Promise<number> {
    return (await this.limiter.get(sha256Hex(subject)))?.remainingPoints ?? this.options.limit;
  }

  /** Takes back one attempt that turned out to be fine. */
  async refund(subject: string): Promise<void> {
    await this.limiter.reward(sha256Hex(subject));
  }
}
