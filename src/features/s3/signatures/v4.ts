// AWS Signature Version 4, in the Authorization header, a presigned URL or a form.
import { createHmac } from 'node:crypto';
import { sha256Hex } from '../../_core/ids.ts';
import { S3Error, type S3ErrorCode } from '../protocol/errors.ts';
import { type S3Request, splitOnce, uriDecode, uriEncode } from '../protocol/request.ts';
import {
  type ChunkVerifier,
  isSameSignature,
  MAX_SKEW_MS,
  parseSigningTime,
  requireRecent,
  requireUnexpired,
  type Signature,
  signatureMismatch,
} from './common.ts';

export const V4_ALGORITHM = 'AWS4-HMAC-SHA256';
export const UNSIGNED_PAYLOAD = 'UNSIGNED-PAYLOAD';
const MAX_EXPIRY_SECONDS = 604_800;
const EMPTY_SHA256 = sha256Hex('');

interface Credential {
  accessKey: string;
  /** The day, region, service and terminator, from which the signing key is derived. */
  scope: string;
}

interface SignedParts extends Credential {
  time: number;
  signedHeaders: string;
  payloadHash: string;
  signature: string;
}

/** Any region is accepted, even an empty one. */
function parseCredential(text: string, code: S3ErrorCode): Credential {
  const [, accessKey, scope] = /^([^/]+)\/(\d{8}\/.*\/s3\/aws4_request)$/.exec(text) ?? [];
  if (!accessKey || !scope)
    throw new S3Error(code, 'The credential must have the form ACCESS_KEY/YYYYMMDD/REGION/s3/aws4_request.');
  return { accessKey, scope };
}

function hmac(key: string | Buffer, text: string): Buffer {
  return createHmac('sha256', key).update(text).digest();
}

function deriveKey(secret: string, scope: string): Buffer {
  const region = scope.slice(9, -'/s3/aws4_request'.length);
  return [region, 's3', 'aws4_request'].reduce(hmac, hmac(`AWS4${secret}`, scope.slice(0, 8)));
}

function canonicalQuery(query: Map<string, string>): string {
  return [...query]
    .filter(([name]) => name !== 'X-Amz-Signature')
    .map(([name, value]) => [uriEncode(name), uriEncode(value)] as const)
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map((pair) => pair.join('='))
    .join('&');
}

/** The forms in which a client may have signed this request. All of them name the same key and headers. */
function* canonicalRequests(request: S3Request, parts: SignedParts): Generator<Buffer> {
  const { method, rawPath, query, headers } = request;
  const lines = parts.signedHeaders
    .split(';')
    .map((name) => `${name}:${(headers.get(name) ?? '').replace(/[ \t]+/g, ' ')}\n`);
  const rest = [canonicalQuery(query), lines.join(''), parts.signedHeaders, parts.payloadHash].join('\n');
  const asSent = `${method}\n${rawPath}\n${rest}`;
  yield Buffer.from(asSent, 'latin1');
  // Python and Node.js sign a header's "é" as UTF-8, but send it as Latin-1.
  yield Buffer.from(asSent);
  // Browsers and proxies may change which characters of a path are escaped.
  const path = rawPath.replace(/[^/]+/g, (segment) => uriEncode(uriDecode(segment)));
  yield Buffer.from(`${method}\n${path}\n${rest}`, 'latin1');
}

/** Otherwise the holder of a presigned PUT could add a header that makes it a copy, or its file public. */
function requireHeadersSigned({ headers, query }: S3Request, signedHeaders: string): void {
  // A header that is also in the signed query is harmless, because the query's value is the one that counts.
  const inQuery = [...query.keys()].filter((name) => name.startsWith('x-amz-'));
  const signed = new Set([...signedHeaders.split(';'), ...inQuery]);
  const needed = [...headers.keys()].filter(
    (name) => name.startsWith('x-amz-') && name !== 'x-amz-content-sha256',
  );
  const unsigned = ['host', ...needed].filter((name) => !signed.has(name)).join(', ');
  if (unsigned)
    throw new S3Error('AccessDenied', `These headers must be signed: ${unsigned}.`, {
      HeadersNotSigned: unsigned,
    });
}

/** Each signature covers the one before it, so chunks cannot be dropped, repeated or reordered. */
function createChunkVerifier(key: Buffer, context: string, seed: string): ChunkVerifier {
  let previous = seed;
  const check = (kind: string, hashes: string, signature: string): void => {
    const expected = hmac(key, `${V4_ALGORITHM}-${kind}\n${context}\n${previous}\n${hashes}`).toString('hex');
    if (!isSameSignature(expected, signature)) throw signatureMismatch();
    previous = expected;
  };
  return {
    chunk: (sha256, signature) => check('PAYLOAD', `${EMPTY_SHA256}\n${sha256}`, signature),
    trailer: (sha256, signature) => check('TRAILER', sha256, signature),
  };
}

function toSignature(request: S3Request, parts: SignedParts, code: S3ErrorCode): Signature {
  const timestamp = new Date(parts.time).toISOString().replace(/[-:]|\.\d+/g, '');
  if (!parts.scope.startsWith(timestamp.slice(0, 8)))
    throw new S3Error(code, "The credential's date is not the date of the request.");
  requireHeadersSigned(request, parts.signedHeaders);
  const context = `${timestamp}\n${parts.scope}`;
  return {
    accessKey: parts.accessKey,
    verify(secret) {
      const key = deriveKey(secret, parts.scope);
      let shown: Record<string, string> | undefined;
      for (const canonical of canonicalRequests(request, parts)) {
        const stringToSign = `${V4_ALGORITHM}\n${context}\n${sha256Hex(canonical)}`;
        if (isSameSignature(hmac(key, stringToSign).toString('hex'), parts.signature))
          return createChunkVerifier(key, context, parts.signature);
        shown ??= { StringToSign: stringToSign, CanonicalRequest: canonical.toString() };
      }
      throw signatureMismatch(shown);
    },
  };
}

export function readV4Header(request: S3Request, value: string, now: number): Signature {
  const code = 'AuthorizationHeaderMalformed';
  const fields = new Map(value.split(',').map((field) => splitOnce(field.trim(), '=')));
  const [signedHeaders, signature] = [fields.get('SignedHeaders'), fields.get('Signature')];
  if (!signedHeaders || !signature)
    throw new S3Error(code, 'The Authorization header needs Credential, SignedHeaders and Signature.');
  const credential = parseCredential(fields.get('Credential') ?? '', code);
  const time = parseSigningTime(request.headers.get('x-amz-date') ?? request.headers.get('date'));
  requireRecent(time, now);
  const payloadHash = request.headers.get('x-amz-content-sha256');
  if (!payloadHash) throw new S3Error('InvalidRequest', 'The request needs the header x-amz-content-sha256.');
  return toSignature(request, { ...credential, time, signedHeaders, payloadHash, signature }, code);
}

export function readV4Query(request: S3Request, now: number): Signature {
  const code = 'AuthorizationQueryParametersError';
  const parameter = (name: string): string => {
    const value = request.query.get(name);
    if (!value) throw new S3Error(code, `A presigned URL needs the parameter ${name}.`);
    return value;
  };
  if (parameter('X-Amz-Algorithm') !== V4_ALGORITHM)
    throw new S3Error(code, `X-Amz-Algorithm must be ${V4_ALGORITHM}.`);
  const signedHeaders = parameter('X-Amz-SignedHeaders');
  const hashHeader = signedHeaders.includes('x-amz-content-sha256')
    ? request.headers.get('x-amz-content-sha256')
    : undefined;
  const parts = {
    ...parseCredential(parameter('X-Amz-Credential'), code),
    time: parseSigningTime(parameter('X-Amz-Date')),
    signedHeaders,
    payloadHash: request.query.get('X-Amz-Content-Sha256') ?? hashHeader ?? UNSIGNED_PAYLOAD,
    signature: parameter('X-Amz-Signature'),
  };
  const seconds = parameter('X-Amz-Expires');
  if (Number.isNaN(parts.time)) throw new S3Error(code, 'X-Amz-Date must have the form 20240131T120000Z.');
  if (!/^-?\d+$/.test(seconds) || Number(seconds) > MAX_EXPIRY_SECONDS)
    throw new S3Error(code, `X-Amz-Expires must be at most ${MAX_EXPIRY_SECONDS} seconds, which is a week.`);
  if (parts.time > now + MAX_SKEW_MS) throw new S3Error('AccessDenied', 'The URL is not valid yet.');
  requireUnexpired(parts.time + Number(seconds) * 1000, now);
  return toSignature(request, parts, code);
}

export function readV4Form(credential: string, policy: string, signature: string): Signature {
  const { accessKey, scope } = parseCredential(credential, 'InvalidArgument');
  return {
    accessKey,
    verify(secret) {
      if (!isSameSignature(hmac(deriveKey(secret, scope), policy).toString('hex'), signature))
        throw signatureMismatch();
      return undefined;
    },
  };
}
