import type { Readable } from 'node:stream';
import {
  AbortMultipartUploadCommand,
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListMultipartUploadsCommand,
  ListObjectsV2Command,
  type S3Client,
} from '@aws-sdk/client-s3';
import type { S3Config } from '../config/index.ts';
import type { Copier } from './assembler.ts';
import { partSizeFor, withTimeout } from './parts.ts';
import { S3Assembler } from './s3-assembler.ts';
import { createS3Client, requireField, s3Fault, s3Reason } from './s3-client.ts';
import { copyInS3, planCopy } from './s3-copy.ts';
import { S3DirectAccess } from './s3-direct.ts';
import { fetchObject } from './s3-fetch.ts';
import { MAX_PARTS, MIN_PART_SIZE } from './s3-multipart.ts';
import { uploadToS3 } from './s3-upload.ts';
import { deleteVersions, hasVersions } from './s3-versions.ts';
import {
  type ByteRange,
  type ByteSource,
  type GetGrant,
  objectMissing,
  objectUnreadable,
  type ReadHints,
  type Storage,
  type StoredObject,
  storageUnavailable,
} from './types.ts';

const RESPONSE_SECONDS = 15;

function nullIfAbsent(error: unknown): null {
  return ['NoSuchKey', 'NotFound', 'NoSuchUpload'].includes(s3Reason(error)) ? null : s3Fault(error);
}

export class S3Storage implements Storage {
  readonly direct: S3DirectAccess;
  readonly assembler: S3Assembler;
  readonly copier: Copier = {
    accepts: (pieces) => planCopy(pieces) !== undefined,
    copy: (key, pieces) => copyInS3(this.client, { Bucket: this.bucket, Key: key }, pieces),
  };
  readonly origins: string[];
  private readonly client: S3Client;
  private readonly bucket: string;
  private readonly partSize: number;

  constructor(config: S3Config, largestObject: number) {
    this.client = createS3Client(config, config.endpoint);
    this.direct = new S3DirectAccess(config, this.client);
    this.bucket = config.bucket;
    const endpoint = config.publicEndpoint ?? config.endpoint;
    const amazon = `s3.${config.region}.amazonaws.com`;
    this.origins = endpoint
      ? [new URL(endpoint).origin]
      : [`https://${config.bucket}.${amazon}`, `https://${amazon}`];
    this.partSize = partSizeFor(largestObject, MAX_PARTS, MIN_PART_SIZE);
    this.assembler = new S3Assembler(this.client, this.bucket, this.direct, this.partSize);
  }

  put(key: string, body: ByteSource): Promise<void> {
    return uploadToS3(this.client, { Bucket: this.bucket, Key: key }, body, this.partSize);
  }

  async get(key: string, range?: ByteRange, { isBulk }: ReadHints = {}): Promise<Readable> {
    const fetched = isBulk && !range && (await fetchObject(this.client, { Bucket: this.bucket, Key: key }));
    if (fetched) return fetched;
    const Range = range && `bytes=${range.start}-${range.end}`;
    const command = new GetObjectCommand({ Bucket: this.bucket, Key: key, Range });
    const found = await withTimeout(RESPONSE_SECONDS, (limit) => this.client.send(command, limit)).catch(
      (error) => {
        if (s3Reason(error) === 'InvalidRange') throw objectUnreadable('it is too short', error);
        return nullIfAbsent(error);
      },
    );
    if (!found) throw objectMissing(key);
    const body = found.Body as Readable;
    if (range?.start && !found.ContentRange) {
      body.destroy();
      throw storageUnavailable('S3: the server ignored a range', undefined);
    }
    return body;
  }

  async stat(key: string): Promise<StoredObject | null> {
    const command = new HeadObjectCommand({ Bucket: this.bucket, Key: key });
    const found = await withTimeout(RESPONSE_SECONDS, (limit) => this.client.send(command, limit)).catch(
      nullIfAbsent,
    );
    return found && { key, size: found.ContentLength ?? 0 };
  }

  async delete(key: string): Promise<void> {
    const target = { Bucket: this.bucket, Key: key };
    const deleted = await withTimeout(RESPONSE_SECONDS * 2, async (limit) => {
      const unfinished = new ListMultipartUploadsCommand({ Bucket: this.bucket, Prefix: key });
      const { Uploads = [] } = await this.client.send(unfinished, limit).catch(s3Fault);
      for (const { UploadId } of Uploads.filter((upload) => upload.Key === key)) {
        await this.client
          .send(new AbortMultipartUploadCommand({ ...target, UploadId }), limit)
          .catch(nullIfAbsent);
      }
      return this.client.send(new DeleteObjectCommand(target), limit).catch(nullIfAbsent);
    });
    if (deleted?.DeleteMarker || deleted?.VersionId) await deleteVersions(this.client, target);
  }

  hasVersions(key: string): Promise<boolean> {
    return hasVersions(this.client, { Bucket: this.bucket, Key: key });
  }

  presignGet(key: string, grant: GetGrant): Promise<string> {
    return this.direct.presignGet(key, grant);
  }

  async *list(prefix: string, after?: string): AsyncGenerator<StoredObject> {
    let ContinuationToken: string | undefined;
    do {
      const command = new ListObjectsV2Command({
        Bucket: this.bucket,
        Prefix: prefix,
        StartAfter: after || undefined,
        ContinuationToken,
      });
      const page = await withTimeout(RESPONSE_SECONDS, (limit) => this.client.send(command, limit)).catch(
        s3Fault,
      );
      requireField(page.IsTruncated ?? page.Name, 'listing');
      for (const { Key = '', Size = 0 } of page.Contents ?? []) yield { key: Key, size: Size };
      ContinuationToken = page.IsTruncated
        ? requireField(page.NextContinuationToken, 'NextContinuationToken')
        : undefined;
    } while (ContinuationToken);
  }
}
