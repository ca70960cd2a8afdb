import { S3Client, S3ServiceException } from '@aws-sdk/client-s3';
import type { S3Config } from '../config/index.ts';
import { errorCode } from '../errors.ts';
import { storageFull, storageUnavailable } from './types.ts';

export function createS3Client(config: S3Config, endpoint: string | undefined): S3Client {
  return new S3Client({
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
