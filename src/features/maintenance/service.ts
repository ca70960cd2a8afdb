import { sql } from 'kysely';
import type { SweepOptions } from '../_core/blobs/index.ts';
import { settingError } from '../_core/config/index.ts';
import { errorMessage } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';

/** A feature with rows that expire. */
export interface Sweepable {
  sweep(options: SweepOptions): Promise<void>;
}

export interface SweepReport {
  staleWrites: number;
  deletedKeys: number;
}

export const DEFAULT_GRACE_SECONDS = 900;
const SWEEP_EVERY_MS = 5 * 60_000;

/** Answers from a store that no waiting will change, with the setting behind each. */
const WRONG_SETTINGS: [RegExp, string][] = [
  [/NoSuchBucket|InvalidBucketName/, 'S3_BUCKET must name a bucket that exists'],
  [/InvalidAccessKeyId|CredentialsProviderError/, 'S3_ACCESS_KEY must be a key that the S3 server knows'],
  [/SignatureDoesNotMatch/, 'S3_SECRET_KEY must be the secret of S3_ACCESS_KEY'],
  [/AccessDenied/, 'S3_ACCESS_KEY must be allowed to list, read, write and delete in S3_BUCKET'],
  [/PermanentRedirect|AuthorizationHeaderMalformed/, "S3_REGION must be the bucket's region"],
  [/\((EACCES|EROFS|ENOTDIR)\)/, 'LOCAL_STORAGE_PATH must be a folder that Stowage can write to'],
];

export function settingBehind(error: unknown): string | undefined {
  return WRONG_SETTINGS.find(([answer]) => answer.test(errorMessage(error)))?.[1];
}

export class Maintenance {
  constructor(
    private readonly core: Core,
    private readonly features: Sweepable[],
  ) {}

  /** Throws the reason why the service cannot take uploads now. */
  async checkReady(): Promise<void> {
    await sql`select 1`.execute(this.core.database.queries);
    await this.core.ledger.marker.verify();
  }

  /** A wrong setting stops the start. A store that is away or mismatched does not: it may come right. */
  async checkAtStart(): Promise<void> {
    try {
      await this.checkReady();
    } catch (err) {
      const expected = settingBehind(err);
      if (expected) throw settingError(`${expected}. ${errorMessage(err)}`);
      this.core.log.error({ err }, 'not ready');
    }
  }

  async sweep(graceSeconds: number, { thorough = true } = {}): Promise<SweepReport> {
    await this.core.ledger.marker.verify();
    for (const feature of this.features) await feature.sweep({ graceSeconds, thorough });
    return this.core.ledger.sweep({ graceSeconds, thorough });
  }

  /** Every node sweeps; sweeps are safe beside each other. */
  schedule(): Disposable {
    const timer = setInterval(() => {
      this.sweep(DEFAULT_GRACE_SECONDS, { thorough: false }).then(
        (report) => this.core.log.debug(report, 'swept'),
        (err) => this.core.log.error({ err }, 'the sweep failed'),
      );
    }, SWEEP_EVERY_MS);
    return { [Symbol.dispose]: () => clearInterval(timer) };
  }
}
