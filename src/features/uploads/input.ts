import type { Transaction } from '../_core/database/index.ts';
import type { Preconditions } from '../_core/input/preconditions.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import type { AssetRow, Content, Destination } from '../assets/index.ts';
import type { UploadLimits } from '../assets/schemas.ts';
import type { UploadOptions } from './schemas.ts';

/** A file to be stored, whichever upload method brought it. */
export interface UploadInput {
  filename: string;
  body: ByteSource;
  /** The size that the sender announced, if any. */
  size?: number;
  /** Set only for a multipart form, which announces no exact size: a low estimate of its file's size. */
  estimatedSize?: number;
  /** True if the plan already counted this upload and reserved its space, as it does for a direct upload. */
  isCounted?: boolean;
  /** Called before the body is read and again afterwards, because a form's fields may follow its file. */
  options(): UploadOptions;
  idempotencyKey?: string;
  replaces?: Destination['replaces'];
  preconditions?: Preconditions;
  /** Adds the caller's own limits to those of the plan and the bucket. */
  tightenLimits?(limits: UploadLimits): UploadLimits;
  /** Called once all bytes are written. It throws if they are not the ones that the sender announced. */
  verify?(received: { size: number; sha256: string }): void;
  /** Creates or replaces the asset in the caller's own way, instead of by its path. */
  place?(trx: Transaction, content: Content): Promise<AssetRow>;
  /** Runs in the transaction that creates the asset. Throwing undoes the upload. */
  onCommit?(trx: Transaction, asset: AssetRow): Promise<void>;
}
