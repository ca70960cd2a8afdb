import { type CompletedPart, PutObjectCommand, type S3Client, UploadPartCommand } from '@aws-sdk/client-s3';
import { sendInParts } from './parts.ts';
import { requireField, s3Fault } from './s3-client.ts';
import { abortUpload, completeUpload, createUpload, type S3Target, type S3Upload } from './s3-multipart.ts';
import type { ByteSource } from './types.ts';

export function uploadToS3(
  client: S3Client,
  target: S3Target,
  body: ByteSource,
  partSize: number,
): Promise<void> {
  const parts: CompletedPart[] = [];
  let upload: S3Upload | undefined;
  return sendInParts(body, partSize, {
    async whole(Body, limit) {
      const { ETag } = await client.send(new PutObjectCommand({ ...target, Body }), limit).catch(s3Fault);
      requireField(ETag, 'ETag');
    },
    async part(Body, limit) {
      upload ??= await createUpload(client, target);
      const PartNumber = parts.length + 1;
      const command = new UploadPartCommand({ ...upload, PartNumber, Body });
      const { ETag } = await client.send(command, limit).catch(s3Fault);
      parts.push({ PartNumber, ETag: requireField(ETag, 'ETag') });
    },
    finish: () => completeUpload(client, upload as S3Upload, parts),
    async abort() {
      if (upload) await abortUpload(client, upload);
    },
  });
}
