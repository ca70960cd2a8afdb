import { errorMessage } from '../_core/errors.ts';

export const AREAS = ['settings', 'database', 'stores', 'scanner', 'decoders', 'proxy', 'clock'] as const;

export type Area = (typeof AREAS)[number];

/** The result of one check. A problem always says how to fix it. */
export type Result =
  | { status: 'ok' | 'skipped'; message: string }
  | { status: 'warning' | 'failure'; message: string; fix: string };

export type Finding = Result & {
  area: Area;
  /** A stable name within the area, such as `body-size`. */
  check: string;
  /** What was checked, if there can be several: a store's name, a setting or a format. */
  subject?: string;
};

export function ok(message: string): Result {
  return { status: 'ok', message };
}

export function skipped(message: string): Result {
  return { status: 'skipped', message };
}

export function warning(message: string, fix: string): Result {
  return { status: 'warning', message, fix };
}

export function failure(message: string, fix: string): Result {
  return { status: 'failure', message, fix };
}

/** An error's message, ending in a full stop. */
export function describeError(error: unknown): string {
  return errorMessage(error).replace(/[.?]?\s*$/, (end) => end.trim() || '.');
}

/** What to do if a check throws or runs out of time. */
type Fix = string | ((error: unknown) => string);

/** Runs the checks of one area or subject, each within the time limit, and collects their findings. */
export class Checks {
  constructor(
    private readonly findings: Finding[],
    private readonly timeLimitMs: number,
    private readonly area: Area,
    private readonly subject?: string,
  ) {}

  about(subject: string): Checks {
    return new Checks(this.findings, this.timeLimitMs, this.area, subject);
  }

  add(check: string, result: Result): void {
    this.findings.push({ area: this.area, check, subject: this.subject, ...result });
  }

  /** Returns the result of `work`. If that throws or takes too long, this records a failure instead. */
  async attempt<T>(
    check: string,
    fix: Fix,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T | undefined> {
    const limit = new AbortController();
    const late = Promise.withResolvers<never>();
    const timer = setTimeout(() => {
      late.reject(new Error(`The check did not finish within ${this.timeLimitMs / 1000} seconds.`));
      limit.abort();
    }, this.timeLimitMs);
    try {
      return await Promise.race([late.promise, work(limit.signal)]);
    } catch (error) {
      this.add(check, failure(describeError(error), typeof fix === 'string' ? fix : fix(error)));
      return undefined;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Records the result of `work`, and returns whether it is `ok`. */
  async run(check: string, fix: Fix, work: (signal: AbortSignal) => Promise<Result>): Promise<boolean> {
    const result = await this.attempt(check, fix, work);
    if (result) this.add(check, result);
    return result?.status === 'ok';
  }
}
