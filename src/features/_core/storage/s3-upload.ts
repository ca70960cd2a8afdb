import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  HeadObjectCommand,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { sendInParts, withTimeout } from './parts.ts';
import { requireField, s3Fault } from './s3-client.ts';
import type { ByteSource } from './types.ts';

const ABORT_SECONDS = 20;
const HEAD_SECONDS = 20;
const COMPLETE_SECONDS = 600;

export function uploadToS3(
  client: S3Client,
  target: { Bucket: string; Key: string },
  body: ByteSource,
  partSize: number,
): Promise<void> {
  const Parts: CompletedPart[] = [];
  let UploadId: string | undefined;
  return sendInParts(body, partSize, {
    async whole(Body, limit) {
      const { ETag } = await client.send(new PutObjectCommand({ ...target, Body }), limit).catch(s3Fault);
      requireField(ETag, 'ETag');
    },
    async part(Body, limit) {
      if (!UploadId) {
        const created = await client.send(new CreateMultipartUploadCommand(target), limit).catch(s3Fault);
        UploadId = requireField(created.UploadId, 'UploadId');
      }
      const PartNumber = Parts.length + 1;
      const command = new UploadPartCommand({ ...target, UploadId, PartNumber, Body });
      const { ETag } = await client.send(command, limit).catch(s3Fault);
      Parts.push({ PartNumber, ETag: requireField(ETag, 'ETag') });
    },
    async finish() {
      const command = new CompleteMultipartUploadCommand({ ...target, UploadId, MultipartUpload: { Parts } });
      const { ETag } = await withTimeout(COMPLETE_SECONDS, (limit) => client.send(command, limit)).catch(
        s3Fault,
      );
      // Ceph 16 reports success with an empty ETag element, so there the object itself must show one.
      requireField(ETag === '' ? await readETag(client, target) : ETag, 'ETag');
    },
    async abort() {
      const command = new AbortMultipartUploadCommand({ ...target, UploadId });
      if (UploadId) await withTimeout(ABORT_SECONDS, (limit) => client.send(command, limit));
    },
  });
}

async function readETag(
  client: S3Client,
  target: { Bucket: string; Key: string },
): Promise<string | undefined> {
  const command = new HeadObjectCommand(target);
  return (await withTimeout(HEAD_SECONDS, (limit) => client.send(command, limit)).catch(s3Fault)).ETag;
}
