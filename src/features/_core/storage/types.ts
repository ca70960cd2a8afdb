import type { Readable } from 'node:stream';
import { AppError, errorCode } from '../errors.ts';
import type { Assembler, Copier } from './assembler.ts';
import type { ByteSource } from './byte-source.ts';

export type { ByteSource };

/** Both ends are included, as in HTTP. */
export interface ByteRange {
  start: number;
  end: number;
}

export interface ReadHints {
  /** The service itself reads the object, without waiting for a client. */
  isBulk?: boolean;
}

export interface WriteHints {
  /** The key is new, and is read only after the write has succeeded. So a driver need not hide a part of it. */
  isPending?: boolean;
}

export interface StoredObject {
  key: string;
  size: number;
}

export interface PutGrant {
  size: number;
  contentType: string | undefined;
  seconds: number;
}

export interface GetGrant {
  contentType: string | undefined;
  contentDisposition: string | undefined;
  seconds: number;
}

/** The operations of a store that browsers can upload to directly. */
export interface DirectAccess {
  /** A URL that takes exactly this many bytes, of this type if one is given. */
  presignPut(key: string, grant: PutGrant): Promise<string>;
  /** Whether the store would let a page of this origin send a PUT. */
  allows(origin: string): Promise<boolean>;
  /** Sets our CORS rule, and keeps all others. */
  allow(origins: string[]): Promise<void>;
}

/**
 * The interface of a storage driver. A driver throws `objectMissing`, `objectUnreadable`, `storageFull` or
 * `storageUnavailable`. It must never report a refusal or a timeout as a missing object.
 */
export interface Storage {
  /**
   * The object is complete and durable when this returns, and is not visible before unless it is pending.
   * An error from `body` is rethrown unchanged. A driver may free a chunk that was marked with `mayFree`.
   */
  put(key: string, body: ByteSource, hints?: WriteHints): Promise<void>;
  /** The caller must read the stream to its end or destroy it. */
  get(key: string, range?: ByteRange, hints?: ReadHints): Promise<Readable>;
  /** Reads the object through one reused buffer, so each chunk is overwritten when the next is requested. */
  lend?(key: string, range?: ByteRange): AsyncGenerator<Uint8Array>;
  stat(key: string): Promise<StoredObject | null>;
  /**
   * Also removes what an interrupted `put` left, and older versions. A key that is not there is no
   * error. Throws `versionsKept` if the key is gone but the store refuses to delete its versions.
   */
  delete(key: string): Promise<void>;
  /** Whether the store is seen to keep any version of the key, for a store that can have versioning. */
  hasVersions?(key: string): Promise<boolean>;
  /** Lists objects in the order of their keys, starting after the key `after`. */
  list(prefix: string, after?: string): AsyncIterable<StoredObject>;
  /** Where a program on this machine can read the object, for a driver that keeps files. */
  locate?(key: string): Promise<string | undefined>;
  /** A URL at which anyone can read the object for a short while. */
  presignGet?(key: string, grant: GetGrant): Promise<string>;
  /** The origins of the store's presigned URLs. */
  readonly origins?: string[];
  /** The disks of the store, each of which can be unmounted separately. Each gets its own marker. */
  readonly volumes?: Storage[];
  readonly direct?: DirectAccess;
  readonly copier?: Copier;
  readonly assembler?: Assembler;
}

export function objectMissing(key: string): AppError {
  return new AppError('object_missing', "The store does not have this file's bytes.", {
    cause: new Error(`No object at ${key}`),
  });
}

/** The store works, but it cannot give back this one object. */
export function objectUnreadable(reason: string, cause: unknown): AppError {
  return new AppError('object_corrupt', `The stored bytes of this file cannot be read (${reason}).`, {
    cause,
  });
}

export function versionsKept(reason: string, cause: unknown): AppError {
  return new AppError(
    'versions_kept',
    `The store has versioning, and keeps the bytes of deleted files (${reason}).`,
    { cause },
  );
}

export function storageFull(cause: unknown): AppError {
  return new AppError('storage_full', 'The store has no space left, so the file was not saved.', {
    cause,
  });
}

export function storageUnavailable(reason: string, cause: unknown): AppError {
  return new AppError('storage_unavailable', `The store cannot be used right now (${reason}).`, { cause });
}

/** A bad sector, a failed checksum, a damaged inode, or a folder where the file should be. */
const DAMAGE_CODES = ['EIO', 'EBADMSG', 'EUCLEAN', 'EILSEQ', 'ENODATA', 'EINTEGRITY', 'EISDIR'];

export function isDiskDamage(error: unknown): boolean {
  return DAMAGE_CODES.includes(errorCode(error) ?? '');
}

/** Like `diskFault`, for a call on one existing object, which may be damaged while the disk works. */
export function objectFault(error: unknown): never {
  if (isDiskDamage(error)) throw objectUnreadable(errorCode(error) ?? '', error);
  return diskFault(error);
}

export function diskFault(error: unknown): never {
  const code = errorCode(error) ?? 'disk error';
  throw ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code) ? storageFull(error) : storageUnavailable(code, error);
}
