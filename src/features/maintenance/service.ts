import type { SweepCounts, SweepOptions } from '../_core/blobs/index.ts';
import { settingError } from '../_core/config/index.ts';
import { AppError, errorCode, errorMessage } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { isRestoring } from './repository.ts';

/** A feature with rows that expire. */
export interface Sweepable {
  sweep(options: SweepOptions): Promise<SweepCounts> | Promise<void>;
}

export const DEFAULT_GRACE_SECONDS = 900;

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
    if (await isRestoring(this.core.database.queries)) {
      throw new AppError(
        'unavailable',
        'restore_unfinished',
        'A restore has not finished. If it was cut off, run it again.',
      );
    }
    await this.core.ledger.marker.verify();
  }

  /** A wrong setting stops the start. A store that is away or mismatched does not: it may come right. */
  async checkAtStart(): Promise<void> {
    try {
      await this.checkReady();
    } catch (err) {
      if (errorCode(err) === 'restore_unfinished') throw err;
      const expected = settingBehind(err);
      if (expected) throw settingError(`${expected}. ${errorMessage(err)}`);
      this.core.log.error({ err }, 'not ready');
    }
  }

  /** Safe beside traffic and beside other sweeps: each step locks only the rows that it changes. */
  async sweep(graceSeconds: number, { thorough = true, dryRun = false } = {}): Promise<SweepCounts> {
    await this.checkReady();
    const counts: SweepCounts = {};
    for (const part of [...this.features, this.core.ledger])
      Object.assign(counts, await part.sweep({ graceSeconds, thorough, dryRun }));
    return counts;
  }
}
