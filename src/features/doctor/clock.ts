import { failure, ok, type Result, warning } from './findings.ts';

const WARN_ABOVE_SECONDS = 10;
/** Receivers of webhooks refuse a signature that is this far from their own time. S3 does so at 15 minutes. */
const FAIL_ABOVE_SECONDS = 300;

/** Another machine's time, which was read at some moment between `askedAt` and `receivedAt` on this one. */
export interface ClockReading {
  /** Such as "the database". */
  source: string;
  time: number;
  askedAt: number;
  receivedAt: number;
}

/** Turns the `Date` header of a response that has just arrived into a reading, if it is valid. */
export function readDateHeader(
  source: string,
  date: string | null | undefined,
  askedAt: number,
): ClockReading[] {
  const time = Date.parse(date ?? '');
  return Number.isNaN(time) ? [] : [{ source, time, askedAt, receivedAt: Date.now() }];
}

export function compareClock({ source, time, askedAt, receivedAt }: ClockReading): Result {
  // The time that the request took does not count as a difference.
  const seconds = Math.round(Math.max(0, askedAt - time, time - receivedAt) / 1000);
  if (seconds <= WARN_ABOVE_SECONDS) return ok(`The clock agrees with that of ${source}.`);
  return (seconds > FAIL_ABOVE_SECONDS ? failure : warning)(
    `This machine's clock is ${seconds} seconds ${time < askedAt ? 'ahead of' : 'behind'} that of ${source}. Signed URLs, tokens and the leases of jobs depend on the time.`,
    'Turn on time synchronisation on both machines, for example with "timedatectl set-ntp true".',
  );
}
