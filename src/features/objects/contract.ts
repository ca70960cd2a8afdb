// The signatures of the services, which classes of the same names replace. They will be `app.objects`,
// `app.multipartUploads` and `app.objectBuckets`. Each checks the actor's scopes itself.
//
// They throw `AppError`s: asset_not_found (NoSuchKey), bucket_not_found, bucket_not_allowed, bucket_exists,
// bucket_not_empty, bucket_fixed, bucket_private, upload_not_found (NoSuchUpload), precondition_failed,
// range_not_satisfiable (InvalidRange), path_taken (another account's object is at the key), key_too_long,
// invalid_path (a key with NUL), invalid_tag, metadata_too_large, copy_onto_itself (InvalidRequest), invalid_part,
// invalid_part_order, part_too_small (EntityTooSmall), invalid_field (InvalidArgument), too_many_uploads,
// and those of any upload, such as file_too_large, quota_exceeded, extension_blocked and file_quarantined.
import type { Actor } from '../_core/auth/index.ts';
import type * as T from './types.ts';

export interface Objects {
  put(actor: Actor, address: T.ObjectAddress, input: T.PutInput): Promise<T.WriteResult>;
  /** For HEAD, GET, and reading tags or visibility. See also `checkReadConditions` and `partRange`. */
  open(actor: Actor, address: T.ObjectAddress): Promise<T.OpenObject>;
  copy(actor: Actor, address: T.ObjectAddress, input: T.CopyInput): Promise<T.WriteResult>;
  delete(actor: Actor, address: T.ObjectAddress, conditions?: T.DeleteConditions): Promise<void>;
  deleteMany(
    actor: Actor,
    bucket: string,
    objects: ({ key: string } & T.DeleteConditions)[],
  ): Promise<T.DeleteOutcome[]>;
  setTags(actor: Actor, address: T.ObjectAddress, tags: T.ObjectTag[]): Promise<void>;
  setVisibility(actor: Actor, address: T.ObjectAddress, isPublic: boolean): Promise<void>;
  list(actor: Actor, bucket: string, query: T.ListQuery): Promise<T.ObjectListing>;
}

export interface MultipartUploads {
  create(actor: Actor, address: T.ObjectAddress, input: T.NewUpload): Promise<T.UploadInfo>;
  get(actor: Actor, address: T.UploadAddress): Promise<T.UploadInfo>;
  putPart(
    actor: Actor,
    address: T.UploadAddress,
    number: number,
    input: T.IncomingBytes,
  ): Promise<T.PartInfo>;
  copyPart(
    actor: Actor,
    address: T.UploadAddress,
    number: number,
    input: {
      source: T.CopySource;
      range?: T.ObjectRange;
      onChunk?(chunk: Uint8Array): void;
      verify?: T.IncomingBytes['verify'];
    },
  ): Promise<T.PartInfo>;
  listParts(
    actor: Actor,
    address: T.UploadAddress,
    query: { after?: number; limit?: number },
  ): Promise<T.PartListing>;
  list(
    actor: Actor,
    bucket: string,
    query: T.ListQuery & { afterUploadId?: string },
  ): Promise<T.UploadListing>;
  complete(actor: Actor, address: T.UploadAddress, input: T.CompleteInput): Promise<T.WriteResult>;
  abort(actor: Actor, address: T.UploadAddress): Promise<void>;
}

export interface ObjectBuckets {
  list(actor: Actor): Promise<T.BucketInfo[]>;
  get(actor: Actor, name: string): Promise<T.BucketInfo>;
  create(actor: Actor, name: string, options?: { isPublic?: boolean }): Promise<void>;
  delete(actor: Actor, name: string): Promise<void>;
  /** Null if the bucket has none. */
  getCors(actor: Actor, name: string): Promise<T.CorsRule[] | null>;
  setCors(actor: Actor, name: string, rules: T.CorsRule[] | null): Promise<void>;
  /** For a request without credentials. Without an organisation, the rules of every bucket of that name; null if there is none. */
  findCors(name: string, organisationId?: string): Promise<T.CorsRule[] | null>;
}
