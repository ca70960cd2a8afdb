// Multipart uploads and timeouts, shared by the S3 and Azure drivers.
import { KiB, MiB } from '../../../shared/lib/bytes.ts';
import { doneWith, paceCollector } from '../memory/index.ts';
import type { ByteSource } from './types.ts';

type Limit = { abortSignal: AbortSignal };

export interface PartSender {
  /** For an object that fits in one part. */
  whole(bytes: Buffer, limit: Limit): Promise<unknown>;
  part(bytes: Buffer, limit: Limit): Promise<unknown>;
  finish(): Promise<unknown>;
  abort(): Promise<unknown>;
}

const RESPONSE_SECONDS = 20;
const SLOWEST_BYTES_PER_SECOND = 64 * KiB;
const FIRST_BUFFER = 256 * KiB;

/**
 * Aborts an SDK call that gets no response in time. The limit does not apply to reading a download's body.
 */
export async function withTimeout<T>(seconds: number, call: (limit: Limit) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), seconds * 1000);
  try {
    return await call({ abortSignal: controller.signal });
  } finally {
    clearTimeout(timer);
  }
}

/** Makes a call that sends this many bytes, within a time that grows with them. */
export function sendPart<T>(size: number, call: (limit: Limit) => Promise<T>): Promise<T> {
  return withTimeout(RESPONSE_SECONDS + size / SLOWEST_BYTES_PER_SECOND, call);
}

export function partSizeFor(largestObject: number, maxParts: number, least: number): number {
  return Math.max(least, Math.ceil(largestObject / maxParts / MiB) * MiB);
}

/**
 * Splits `body` into equal parts and a shorter last one. Two buffers alternate, so a part stays valid while
 * the next is filled.
 */
async function* splitIntoParts(
  body: ByteSource,
  partSize: number,
): AsyncGenerator<{ bytes: Buffer; last: boolean }> {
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
    doneWith(chunk);
  }
  yield { bytes: buffer.subarray(0, filled), last: true };
}

/** Sends buffered parts, which an SDK can retry: one is in flight while the next fills. */
export async function sendInParts(body: ByteSource, partSize: number, sender: PartSender): Promise<void> {
  let sending: Promise<void> | undefined;
  async function send(as: 'whole' | 'part', bytes: Buffer): Promise<void> {
    await sendPart(bytes.length, (limit) => sender[as](bytes, limit));
    // An HTTP client may send copies of the part, and the two buffers are new for each object.
    paceCollector(bytes.length);
  }

  try {
    for await (const { bytes, last } of splitIntoParts(body, partSize)) {
      if (last && !sending) return await send('whole', bytes);
      await sending;
      sending = send('part', bytes);
      // Awaited with the next part; until then a failure must not count as unhandled.
      sending.catch(() => {});
    }
    await sending;
    await sender.finish();
  } catch (error) {
    // If the abort fails too, deleting the key later removes the parts.
    await Promise.allSettled([sending]);
    if (sending) await Promise.allSettled([sender.abort()]);
    throw error;
  }
}
