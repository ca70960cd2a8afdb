// What the object services take and return. ETags are without quotes, unless a comment says otherwise.
import type { Checksum, ObjectPart, ObjectTag, StoredHeaders } from '../_core/database/schema/objects.ts';
import type { ByteSource } from '../_core/storage/index.ts';

export type {
  Checksum,
  CorsRule,
  ObjectPart,
  ObjectTag,
  StoredHeaders,
} from '../_core/database/schema/objects.ts';

export interface ObjectAddress {
  bucket: string;
  key: string;
}

/** What a client says about an object when it writes one. */
export interface ObjectAttributes {
  headers?: StoredHeaders;
  /** By lower-case name, without `x-amz-meta-`. */
  metadata?: Record<string, string>;
  tags?: ObjectTag[];
  /** Unset, the bucket decides. */
  isPublic?: boolean;
}

/** The headers as they were sent: `*`, or a list of ETags with or without quotes. */
export interface WriteConditions {
  ifMatch?: string;
  ifNoneMatch?: string;
}

export interface ReadConditions extends WriteConditions {
  ifModifiedSince?: Date;
  ifUnmodifiedSince?: Date;
}

export interface DeleteConditions {
  ifMatch?: string;
  ifSize?: number;
  ifModifiedAt?: Date;
}

export interface IncomingBytes {
  body: ByteSource;
  /** The size that the sender announced, if any. */
  size?: number;
  /** Set if `verify` does not look at the SHA-256. A part is then spared that hash, and passes an empty one. */
  ignoresSha256?: boolean;
  /** Runs after the last byte and before the commit. It refuses by throwing, and returns the checksum to store. Hashes are in hex. */
  verify?(received: { size: number; md5: string; sha256: string }): Checksum | undefined;
}

export interface PutInput extends IncomingBytes, ObjectAttributes {
  conditions?: WriteConditions;
}

export interface WriteResult {
  etag: string;
  size: number;
  /** In whole seconds, like every object's time. */
  lastModified: Date;
  checksum: Checksum | null;
}

export interface Owner {
  id: string;
  name: string;
}

export interface ListedObject extends WriteResult {
  key: string;
  owner: Owner;
}

export interface ObjectInfo extends ListedObject {
  /** `content-type` is the one that was given, or else the detected one. */
  headers: StoredHeaders & { 'content-type': string };
  metadata: Record<string, string>;
  tags: ObjectTag[];
  isPublic: boolean;
  /** Null unless a multipart upload made the object. */
  parts: ObjectPart[] | null;
}

/** Both ends are included, as in HTTP. */
export interface ObjectRange {
  start: number;
  end: number;
}

export interface OpenObject extends ObjectInfo {
  /** Nothing is read until the first chunk is asked for. With `lent`, a chunk is valid only until the next is asked for. */
  read(range?: ObjectRange, options?: { lent?: boolean }): AsyncGenerator<Uint8Array>;
}

export interface CopySource extends ObjectAddress {
  conditions?: ReadConditions;
}

export interface CopyInput {
  source: CopySource;
  /** Given, these replace the source's headers and metadata, as the directive REPLACE does. */
  replace?: Pick<ObjectAttributes, 'headers' | 'metadata'>;
  /** Given, these replace the source's tags. */
  tags?: ObjectTag[];
  isPublic?: boolean;
  conditions?: WriteConditions;
  /** Computes another checksum for the copy. Without it, the source's is kept. */
  checksum?(source: OpenObject): Promise<Checksum>;
}

export interface DeleteOutcome {
  key: string;
  /** Unset if the object is gone, or never was there. */
  error?: unknown;
}

export interface ListQuery {
  prefix?: string;
  delimiter?: string;
  /** A key or a common prefix, such as the `next` of the page before. */
  after?: string;
  /** 1,000 by default and at most. */
  limit?: number;
}

export interface ObjectListing {
  objects: ListedObject[];
  prefixes: string[];
  /** Set if there is more: the last key or common prefix of this page. */
  next?: string;
}

export interface UploadAddress extends ObjectAddress {
  uploadId: string;
}

export interface NewUpload extends ObjectAttributes {
  checksumAlgorithm?: Checksum['algorithm'];
  checksumType?: Checksum['type'];
}

export interface UploadInfo {
  key: string;
  uploadId: string;
  owner: Owner;
  createdAt: Date;
  checksumAlgorithm: Checksum['algorithm'] | null;
  checksumType: NonNullable<Checksum['type']> | null;
}

export interface PartInfo extends WriteResult {
  number: number;
}

export interface PartCopyInput extends Pick<IncomingBytes, 'verify'> {
  source: CopySource;
  range?: ObjectRange;
  /** Sees the part's bytes in order, for a checksum. */
  onChunk?(chunk: Uint8Array): void;
}

export interface UploadQuery extends ListQuery {
  /** Among the uploads whose key is `after`, the listing starts after this one. */
  afterUploadId?: string;
}

export interface PartListing {
  upload: UploadInfo;
  parts: PartInfo[];
  isTruncated: boolean;
}

export interface UploadListing {
  uploads: UploadInfo[];
  prefixes: string[];
  /** Set if there is more. It has no `uploadId` if the page ends with a common prefix. */
  next?: { key: string; uploadId?: string };
}

export interface CompleteInput {
  /** An ETag may be in quotes. A checksum that is given must be the part's. */
  parts: { number: number; etag: string; checksum?: Checksum }[];
  conditions?: WriteConditions;
  /** Runs once the list has been found right, before the parts are joined, which can take minutes. It refuses by throwing. */
  onAccepted?(upload: UploadInfo, parts: PartInfo[]): void;
  /** Sees the object's bytes in order, for a checksum of the whole. */
  onChunk?(chunk: Uint8Array): void;
  /** Runs before the commit. It refuses by throwing, and returns the checksum to store. */
  verify?(upload: UploadInfo, parts: PartInfo[]): Checksum | undefined;
}

export interface BucketInfo {
  id: string;
  name: string;
  createdAt: Date;
  isPublic: boolean | null;
}
