// The calls that begin and end a multipart upload at an S3 store.
import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  HeadObjectCommand,
  type S3Client,
} from '@aws-sdk/client-s3';
import { MiB } from '../../../shared/lib/bytes.ts';
import { withTimeout } from './parts.ts';
import { requireField, s3Fault, s3Reason } from './s3-client.ts';
import { objectMissing } from './types.ts';

export interface S3Target {
  Bucket: string;
  Key: string;
}

export interface S3Upload extends S3Target {
  UploadId: string;
}

export const MAX_PARTS = 10_000;
export const MIN_PART_SIZE = 5 * MiB;
const RESPONSE_SECONDS = 20;
const COMPLETE_SECONDS = 600;

/** Like `s3Fault`, for a call on a multipart upload that may be gone, or may have lost a part. */
export function uploadFault({ Key }: S3Target, error: unknown): never {
  if (['NoSuchUpload', 'NoSuchKey', 'InvalidPart'].includes(s3Reason(error))) throw objectMissing(Key);
  return s3Fault(error);
}

export async function createUpload(client: S3Client, target: S3Target): Promise<S3Upload> {
  const command = new CreateMultipartUploadCommand(target);
  const created = await withTimeout(RESPONSE_SECONDS, (limit) => client.send(command, limit)).catch(s3Fault);
  return { ...target, UploadId: requireField(created.UploadId, 'UploadId') };
}

export async function completeUpload(
  client: S3Client,
  upload: S3Upload,
  Parts: CompletedPart[],
  onError: (error: unknown) => never = s3Fault,
): Promise<void> {
  const command = new CompleteMultipartUploadCommand({ ...upload, MultipartUpload: { Parts } });
  const { ETag } = await withTimeout(COMPLETE_SECONDS, (limit) => client.send(command, limit)).catch(onError);
  // Ceph 16 reports success with an empty ETag element, so there the object itself must show one.
  requireField(ETag === '' ? await readETag(client, upload) : ETag, 'ETag');
}

export async function abortUpload(client: S3Client, upload: S3Upload): Promise<void> {
  await withTimeout(RESPONSE_SECONDS, (limit) => client.send(new AbortMultipartUploadCommand(upload), limit));
}

async function readETag(client: S3Client, { Bucket, Key }: S3Target): Promise<string | undefined> {
  const command = new HeadObjectCommand({ Bucket, Key });
  return (await withTimeout(RESPONSE_SECONDS, (limit) => client.send(command, limit)).catch(s3Fault)).ETag;
}
