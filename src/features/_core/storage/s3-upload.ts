import {
  AbortMultipartUploadCommand,
  type CompletedPart,
  CompleteMultipartUploadCommand,
  CreateMultipartUploadCommand,
  PutObjectCommand,
  type S3Client,
  UploadPartCommand,
} from '@aws-sdk/client-s3';
import { KiB } from '../../../shared/lib/bytes.ts';
import { paceCollector } from '../memory.ts';
import { s3Fault, within } from './s3-client.ts';
import type { ByteSource } from './types.ts';

interface Target {
  Bucket: string;
  Key: string;
}

const ANSWER_SECONDS = 20;
const COMPLETE_SECONDS = 600;
const SLOWEST_BYTES_PER_SECOND = 64 * KiB;
const FIRST_BUFFER = 256 * KiB;

function timeToSend(bytes: Uint8Array): number {
  return ANSWER_SECONDS + bytes.length / SLOWEST_BYTES_PER_SECOND;
}

/**
 * Cuts `body` into equal parts and a shorter last one. Two buffers take turns, so a part stays
 * valid until the one after the next is asked for.
 */
async function* cut(body: ByteSource, partSize: number): AsyncGenerator<{ bytes: Buffer; last: boolean }> {
  let buffer = Buffer.allocUnsafe(Math.min(FIRST_BUFFER, partSize));
  let spare: typeof buffer | undefined;
  let filled = 0;
  for await (const chunk of body) {
    for (let taken = 0; taken < chunk.length; ) {
      if (filled === partSize) {
        yield { bytes: buffer, last: false };
        [buffer, spare] = [spare ?? Buffer.allocUnsafe(partSize), buffer];
        filled = 0;
      } else if (filled === buffer.length) {
        const grown = Buffer.allocUnsafe(partSize);
        grown.set(buffer);
        buffer = grown;
      }
      const piece = chunk.subarray(taken, taken + buffer.length - filled);
      buffer.set(piece, filled);
      filled += piece.length;
      taken += piece.length;
    }
  }
  yield { bytes: buffer.subarray(0, filled), last: true };
}

/** Sends buffered parts, which the SDK can retry: one is in flight while the next fills. */
export async function uploadToS3(
  client: S3Client,
  target: Target,
  body: ByteSource,
  partSize: number,
): Promise<void> {
  const Parts: CompletedPart[] = [];
  let UploadId: string | undefined;
  let sending: Promise<void> = Promise.resolve();

  async function sendPart(Body: Buffer): Promise<void> {
    const PartNumber = Parts.length + 1;
    const command = new UploadPartCommand({ ...target, UploadId, PartNumber, Body });
    const { ETag } = await within(timeToSend(Body), (limit) => client.send(command, limit)).catch(s3Fault);
    Parts.push({ PartNumber, ETag });
    // The HTTP client sends copies of the part.
    paceCollector(Body.length);
  }

  try {
    for await (const { bytes, last } of cut(body, partSize)) {
      if (!UploadId && last) {
        const put = new PutObjectCommand({ ...target, Body: bytes });
        await within(timeToSend(bytes), (limit) => client.send(put, limit)).catch(s3Fault);
        return;
      }
      if (!UploadId) {
        const create = new CreateMultipartUploadCommand(target);
        ({ UploadId } = await within(ANSWER_SECONDS, (limit) => client.send(create, limit)).catch(s3Fault));
      }
      await sending;
      sending = sendPart(bytes);
      // Awaited with the next part; until then a failure must not count as unhandled.
      sending.catch(() => {});
    }
    await sending;
    const complete = new CompleteMultipartUploadCommand({ ...target, UploadId, MultipartUpload: { Parts } });
    await within(COMPLETE_SECONDS, (limit) => client.send(complete, limit)).catch(s3Fault);
  } catch (error) {
    // If the abort fails too, deleting the key later finds the upload and aborts it.
    await Promise.allSettled([sending]);
    const abort = new AbortMultipartUploadCommand({ ...target, UploadId });
    if (UploadId) await Promise.allSettled([within(ANSWER_SECONDS, (limit) => client.send(abort, limit))]);
    throw error;
  }
}
