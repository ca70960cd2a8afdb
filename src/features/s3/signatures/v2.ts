// AWS Signature Version 2, which boto3 still uses for presigned URLs and forms.
import { createHmac } from 'node:crypto';
import { invalidArgument, S3Error } from '../protocol/errors.ts';
import { mergeQueryHeaders, type S3Request, toHeaderValue } from '../protocol/request.ts';
import { RESPONSE_OVERRIDES, SUBRESOURCES } from '../protocol/subresources.ts';
import {
  isSameSignature,
  parseSigningTime,
  requireRecent,
  requireUnexpired,
  type Signature,
  signatureMismatch,
} from './common.ts';

/** V2 signs only these parameters. They include every one that selects an operation. */
const SIGNED_PARAMETERS = new Set([...SUBRESOURCES, ...RESPONSE_OVERRIDES, 'partNumber', 'versionId']);

function toSignature(accessKey: string, signature: string, candidates: string[]): Signature {
  return {
    accessKey,
    verify(secret) {
      const matches = (text: string): boolean =>
        isSameSignature(createHmac('sha1', secret).update(text, 'latin1').digest('base64'), signature);
      if (!candidates.some(matches)) throw signatureMismatch({ StringToSign: candidates[0] ?? '' });
      return undefined;
    },
  };
}

function stringsToSign(request: S3Request, date: string): string[] {
  const { method, bucket, key, rawPath, isVirtualHost, query } = request;
  const headers = mergeQueryHeaders(request);
  const amzHeaders = [...headers.keys()]
    .filter((name) => name.startsWith('x-amz-'))
    .sort()
    .map((name) => `${name}:${headers.get(name)}`);
  const parameters = [...query.keys()]
    .filter((name) => SIGNED_PARAMETERS.has(name))
    .sort()
    .map((name) => (query.get(name) ? `${name}=${query.get(name)}` : name));
  const search = parameters.length > 0 ? toHeaderValue(`?${parameters.join('&')}`) : '';
  const lines = [method, headers.get('content-md5'), headers.get('content-type'), date, ...amzHeaders];
  const path = isVirtualHost ? `/${bucket}${rawPath}` : rawPath;
  // boto3 signs a bucket's path with a slash at its end, and sends it without.
  const paths = key || path.endsWith('/') ? [path] : [path, `${path}/`];
  return paths.map((signedPath) => [...lines, signedPath + search].join('\n'));
}

export function readV2Header(request: S3Request, value: string, now: number): Signature {
  const [, accessKey, signature] = /^([^:\s]+):(\S+)$/.exec(value) ?? [];
  if (!accessKey || !signature)
    throw invalidArgument('Authorization', 'The header must have the form "AWS ACCESS_KEY:SIGNATURE".');
  const [amzDate, date = ''] = [request.headers.get('x-amz-date'), request.headers.get('date')];
  requireRecent(parseSigningTime(amzDate ?? date), now);
  // Beside x-amz-date, Amazon's rule leaves the Date line empty, but boto3 fills it.
  const dates = amzDate === undefined ? [date] : ['', date];
  const candidates = dates.flatMap((signedDate) => stringsToSign(request, signedDate));
  return toSignature(accessKey, signature, candidates);
}

export function readV2Query(request: S3Request, now: number): Signature {
  const { query } = request;
  const [accessKey, signature] = [query.get('AWSAccessKeyId'), query.get('Signature')];
  const expires = query.get('Expires') ?? '';
  if (!accessKey || !signature || !/^-?\d+$/.test(expires))
    throw new S3Error('AccessDenied', 'A presigned URL needs AWSAccessKeyId, Signature and Expires.');
  requireUnexpired(Number(expires) * 1000, now);
  // A "+" of the Base64 that was not escaped has been read as a space.
  return toSignature(accessKey, signature.replaceAll(' ', '+'), stringsToSign(request, expires));
}

export function readV2Form(accessKey: string, policy: string, signature: string): Signature {
  return toSignature(accessKey, signature, [toHeaderValue(policy)]);
}
