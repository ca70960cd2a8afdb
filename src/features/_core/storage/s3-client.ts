import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { S3Client, S3ServiceException } from '@aws-sdk/client-s3';
import { KiB } from '../../../shared/lib/bytes.ts';
import type { S3Config } from '../config/index.ts';
import { errorCode } from '../errors.ts';
import { storageFull, storageUnavailable } from './types.ts';

const SLICE_SIZE = 256 * KiB;
/** The SDK looks only at the last bytes of a response, and so misses an error that a line break follows. */
const ERROR_DOCUMENT = /^(<\?xml[^>]*>\s*)?<Error[\s>]/;

/** S3 may send status 200 and then an error as the body. Such a response is retried and reported like a 503. */
function detectErrorBodies(client: S3Client): void {
  client.middlewareStack.add(
    (next, { commandName }) =>
      async (args) => {
        const result = await next(args);
        const response = result.response as { statusCode: number; body: Readable };
        // An object's own bytes may be any document.
        if (commandName === 'GetObjectCommand' || response.statusCode >= 300) return result;
        const body = (await text(response.body)).trim();
        if (ERROR_DOCUMENT.test(body)) response.statusCode = 503;
        response.body = Readable.from([Buffer.from(body)]);
        return result;
      },
    { step: 'deserialize', priority: 'low' },
  );
}

function* slices(bytes: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE_SIZE)
    yield bytes.subarray(start, start + SLICE_SIZE);
}

/**
 * The HTTP client copies whatever the socket does not take at once, so a large body is given to it in
 * slices. This runs after signing and again for each retry, which a stream from the caller would not allow.
 */
function sendBodiesInSlices(client: S3Client): void {
  client.middlewareStack.add(
    (next) => (args) => {
      const request = args.request as { body: unknown };
      if (!(request.body instanceof Uint8Array) || request.body.length <= SLICE_SIZE) return next(args);
      const body = Readable.from(slices(request.body));
      return next({ ...args, request: { ...request, body } }).finally(() => body.destroy());
    },
    { step: 'deserialize', priority: 'low' },
  );
}

/** A response that lacks what proves success, such as a proxy's page with status 200, is a failure. */
export function requireField<T>(value: T | undefined, name: string): T {
  if (value === undefined || value === '')
    throw storageUnavailable(`S3: the response has no ${name}`, undefined);
  return value;
}

export function createS3Client(config: S3Config, endpoint: string | undefined): S3Client {
  const client = new S3Client({
    region: config.region,
    endpoint,
    forcePathStyle: endpoint !== undefined,
    credentials: config.credentials,
    // The SDK's default checksums break presigned URLs, and servers other than Amazon's.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    expectContinueHeader: false,
    requestHandler: {
      connectionTimeout: 5_000,
      // A download holds a socket for as long as its client takes, so a cap would let slow clients block the rest.
      httpAgent: { keepAlive: true, maxSockets: Number.POSITIVE_INFINITY },
      httpsAgent: { keepAlive: true, maxSockets: Number.POSITIVE_INFINITY },
    },
  });
  detectErrorBodies(client);
  sendBodiesInSlices(client);
  return client;
}

/** The server's name for an error, else its status, else the network's reason. */
export function s3Reason(error: unknown): string {
  if (error instanceof S3ServiceException) {
    return /^Unknown/.test(error.name) ? `HTTP ${error.$metadata.httpStatusCode}` : error.name;
  }
  const name = error instanceof Error ? error.name : 'no answer';
  return /^(Abort|Timeout)Error$/.test(name) ? 'no answer in time' : (errorCode(error) ?? name);
}

export function s3Fault(error: unknown): never {
  const reason = s3Reason(error);
  const full = /QuotaExceeded|InsufficientCapacity|StorageFull|HTTP 507/.test(reason);
  throw full ? storageFull(error) : storageUnavailable(`S3: ${reason}`, error);
}
