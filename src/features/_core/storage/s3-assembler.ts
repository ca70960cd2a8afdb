import { ListPartsCommand, type S3Client, UploadPartCommand } from '@aws-sdk/client-s3';
import { MiB } from '../../../shared/lib/bytes.ts';
import { doneWith } from '../memory/index.ts';
import { returnPartBuffer, takePartBuffer } from '../memory/part-buffers.ts';
import type { Assembler, DirectParts, Draft, DraftPart, PartReceipt } from './assembler.ts';
import { sendPart, withTimeout } from './parts.ts';
import { requireField, s3Fault, s3Reason } from './s3-client.ts';
import type { S3DirectAccess } from './s3-direct.ts';
import { completeUpload, createUpload, MIN_PART_SIZE, type S3Upload, uploadFault } from './s3-multipart.ts';
import type { ByteSource } from './types.ts';

const RESPONSE_SECONDS = 20;
/** A part is held in memory while it is sent, so that the SDK can retry it. */
const MAX_BUFFERED_PART = 16 * MiB;

/** Reads a body of a known size to its end, and lends `use` its bytes. A body of one chunk is not copied. */
async function withWholeBody<T>(
  body: ByteSource,
  size: number,
  use: (bytes: Uint8Array) => Promise<T>,
): Promise<T> {
  let only: Uint8Array | undefined;
  let buffer: Uint8Array | undefined;
  let filled = 0;
  try {
    for await (const chunk of body) {
      if (chunk.length === size) only = chunk;
      else {
        buffer ??= takePartBuffer(size);
        buffer.set(chunk, filled);
        filled += chunk.length;
        doneWith(chunk);
      }
    }
    return await use(only ?? buffer ?? new Uint8Array());
  } finally {
    if (buffer) returnPartBuffer(buffer);
  }
}

/** A draft is a multipart upload at the store. */
export class S3Assembler implements Assembler, DirectParts {
  readonly minPartSize = MIN_PART_SIZE;
  readonly maxPartSize: number;
  readonly direct: DirectParts = this;

  constructor(
    private readonly client: S3Client,
    private readonly bucket: string,
    private readonly access: S3DirectAccess,
    driverPartSize: number,
  ) {
    this.maxPartSize = Math.max(MAX_BUFFERED_PART, driverPartSize);
  }

  async start(key: string): Promise<string> {
    return (await createUpload(this.client, { Bucket: this.bucket, Key: key })).UploadId;
  }

  async putPart(draft: Draft, { number, size }: DraftPart, body: ByteSource): Promise<string> {
    const upload = this.toUpload(draft);
    const { ETag } = await withWholeBody(body, size, (Body) => {
      const command = new UploadPartCommand({ ...upload, PartNumber: number, Body });
      return sendPart(size, (limit) => this.client.send(command, limit)).catch((error) =>
        uploadFault(upload, error),
      );
    });
    return requireField(ETag, 'ETag');
  }

  join(draft: Draft, parts: PartReceipt[]): Promise<void> {
    const upload = this.toUpload(draft);
    const listed = parts.map(({ number, receipt }) => ({ PartNumber: number, ETag: receipt }));
    return completeUpload(this.client, upload, listed, (error) => uploadFault(upload, error));
  }

  presignPart(draft: Draft, number: number, grant: { size: number; seconds: number }): Promise<string> {
    return this.access.presignPart({ ...this.toUpload(draft), PartNumber: number }, grant);
  }

  async listParts(draft: Draft): Promise<(PartReceipt & { size: number })[] | null> {
    const parts: (PartReceipt & { size: number })[] = [];
    let PartNumberMarker: string | undefined;
    do {
      const command = new ListPartsCommand({ ...this.toUpload(draft), PartNumberMarker });
      const page = await withTimeout(RESPONSE_SECONDS, (limit) => this.client.send(command, limit)).catch(
        (error) => (['NoSuchUpload', 'NoSuchKey'].includes(s3Reason(error)) ? null : s3Fault(error)),
      );
      if (!page) return null;
      requireField(page.IsTruncated ?? page.UploadId, 'listing');
      for (const { PartNumber = 0, Size = 0, ETag } of page.Parts ?? [])
        parts.push({ number: PartNumber, size: Size, receipt: requireField(ETag, 'ETag') });
      PartNumberMarker = page.IsTruncated
        ? requireField(page.NextPartNumberMarker, 'NextPartNumberMarker')
        : undefined;
    } while (PartNumberMarker);
    return parts;
  }

  private toUpload({ key, handle }: Draft): S3Upload {
    return { Bucket: this.bucket, Key: key, UploadId: handle };
  }
}
