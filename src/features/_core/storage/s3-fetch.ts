import { Readable } from 'node:stream';
import { GetObjectCommand, type S3Client } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { withTimeout } from './parts.ts';
import type { S3Target } from './s3-multipart.ts';

const RESPONSE_SECONDS = 15;
const URL_SECONDS = 900;

/** Unlike `Readable.fromWeb`, this passes each chunk on as it came, without a copy. */
function toReadable(body: ReadableStream<Uint8Array>): Readable {
  const reader = body.getReader();
  return new Readable({
    objectMode: true,
    highWaterMark: 1,
    read() {
      reader.read().then(
        ({ value }) => this.push(value ?? null),
        (error) => this.destroy(error),
      );
    },
    destroy(error, done) {
      // Cancelling closes the connection. It fails if the stream has failed already.
      reader.cancel().catch(() => {});
      done(error);
    },
  });
}

/**
 * Opens a whole object with Bun's own HTTP client, which reads it in a third of the CPU time of the SDK's.
 * Returns nothing on any failure, so that the caller asks through the SDK, which retries and names the cause.
 */
export async function fetchObject(client: S3Client, target: S3Target): Promise<Readable | undefined> {
  try {
    const url = await getSignedUrl(client, new GetObjectCommand(target), { expiresIn: URL_SECONDS });
    // Like the SDK, this uses no proxy, follows no redirect, and leaves the bytes as they are.
    const { status, body } = await withTimeout(RESPONSE_SECONDS, ({ abortSignal: signal }) =>
      fetch(url, {
        signal,
        proxy: false,
        redirect: 'manual',
        decompress: false,
        headers: { 'accept-encoding': 'identity' },
      }),
    );
    if (status === 200 && body) return toReadable(body);
    await body?.cancel();
    return undefined;
  } catch {
    return undefined;
  }
}
