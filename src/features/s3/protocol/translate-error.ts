import type { AppError, AppErrorCode, ErrorKind } from '../../_core/errors.ts';
import { S3Error, type S3ErrorCode } from './errors.ts';

const BY_CODE: Partial<Record<AppErrorCode, S3ErrorCode>> = {
  asset_not_found: 'NoSuchKey',
  body_incomplete: 'IncompleteBody',
  bucket_exists: 'BucketAlreadyOwnedByYou',
  bucket_not_empty: 'BucketNotEmpty',
  bucket_not_found: 'NoSuchBucket',
  content_changed: 'OperationAborted',
  copy_onto_itself: 'InvalidRequest',
  form_too_large: 'MaxPostPreDataLengthExceededError',
  invalid_part: 'InvalidPart',
  invalid_part_order: 'InvalidPartOrder',
  invalid_tag: 'InvalidTag',
  key_too_long: 'KeyTooLongError',
  malformed_form: 'MalformedPOSTRequest',
  metadata_too_large: 'MetadataTooLarge',
  part_too_small: 'EntityTooSmall',
  quota_exceeded: 'QuotaExceeded',
  size_mismatch: 'IncompleteBody',
  too_many_buckets: 'TooManyBuckets',
  upload_closed: 'NoSuchUpload',
  upload_expired: 'NoSuchUpload',
  upload_not_found: 'NoSuchUpload',
};

/** A refusal by one of Stowage's own rules gets a code that clients do not retry. */
const BY_KIND: Record<ErrorKind, S3ErrorCode> = {
  malformed: 'InvalidArgument',
  unauthenticated: 'AccessDenied',
  forbidden: 'AccessDenied',
  not_found: 'NoSuchKey',
  method_not_allowed: 'MethodNotAllowed',
  conflict: 'AccessDenied',
  gone: 'NoSuchKey',
  precondition: 'PreconditionFailed',
  too_large: 'EntityTooLarge',
  unsupported: 'AccessDenied',
  out_of_range: 'InvalidRange',
  invalid: 'InvalidArgument',
  locked: 'AccessDenied',
  rate_limited: 'SlowDown',
  internal: 'InternalError',
  unavailable: 'ServiceUnavailable',
  full: 'InsufficientStorage',
};

/** Gives a service's error the nearest S3 code. Its message stays, and `StowageCode` has its own code. */
export function toS3Error(error: AppError): S3Error {
  if (error instanceof S3Error) return error;
  const { key, condition } = error.details ?? {};
  return new S3Error(BY_CODE[error.code] ?? BY_KIND[error.kind], error.message, {
    ...(typeof key === 'string' && { Key: key }),
    ...(typeof condition === 'string' && { Condition: condition }),
    StowageCode: error.code,
  });
}
