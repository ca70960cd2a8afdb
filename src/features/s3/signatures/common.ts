import { timingSafeEqual } from 'node:crypto';
import { S3Error } from '../protocol/errors.ts';

export const MAX_SKEW_MS = 15 * 60_000;

/** Checks the chunks and the trailer of a streamed body, in order. Each call throws on a wrong signature. */
export interface ChunkVerifier {
  chunk(sha256: string, signature: string): void;
  trailer(sha256: string, signature: string): void;
}

/** A signature that was read from a request, and has yet to be checked. */
export interface Signature {
  accessKey: string;
  /** Throws unless this secret made the signature. Only V4 can go on to sign a body's chunks. */
  verify(secret: string): ChunkVerifier | undefined;
}

/** Compares in constant time. */
export function isSameSignature(expected: string, given: string): boolean {
  const [left, right] = [Buffer.from(expected), Buffer.from(given)];
  return left.length === right.length && timingSafeEqual(left, right);
}

export function signatureMismatch(elements?: Record<string, string>): S3Error {
  return new S3Error(
    'SignatureDoesNotMatch',
    'The signature does not match. Check the secret key, and that no proxy changes the host, path or headers.',
    elements,
  );
}

/** Checks the time of a request that is signed in its Authorization header. */
export function requireRecent(time: number, now: number): void {
  if (!(time >= 0)) throw new S3Error('AccessDenied', 'The request needs a valid Date or x-amz-date header.');
  if (Math.abs(now - time) > MAX_SKEW_MS)
    throw new S3Error(
      'RequestTimeTooSkewed',
      "The request's time is more than 15 minutes from the server's.",
      {
        ServerTime: new Date(now).toISOString(),
        MaxAllowedSkewMilliseconds: MAX_SKEW_MS,
      },
    );
}

export function requireUnexpired(expiresAt: number, now: number): void {
  // Some clients look for these exact words, and then sign the URL again.
  if (!(now < expiresAt))
    throw new S3Error('AccessDenied', 'Request has expired', { ServerTime: new Date(now).toISOString() });
}

/** Reads `20240131T120000Z`, or an HTTP date. Anything else gives NaN. */
export function parseSigningTime(text = ''): number {
  const compact = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)Z$/;
  if (compact.test(text)) return Date.parse(text.replace(compact, '$1-$2-$3T$4:$5:$6Z'));
  return /\d\d:\d\d:\d\d/.test(text) ? Date.parse(text) : Number.NaN;
}
