import { invalidArgument, notImplemented, S3Error } from '../protocol/errors.ts';
import { type S3Request, splitOnce } from '../protocol/request.ts';
import type { Signature } from './common.ts';
import { readV2Form, readV2Header, readV2Query } from './v2.ts';
import { readV4Form, readV4Header, readV4Query, V4_ALGORITHM } from './v4.ts';

export type { ChunkVerifier, Signature } from './common.ts';

function anonymous(): S3Error {
  return new S3Error('AccessDenied', 'The request is not signed. The S3 API has no anonymous access.');
}

/** Finds a request's signature in its header or its query, and checks its form and its time. */
export function readSignature(request: S3Request, now = Date.now()): Signature {
  const { headers, query } = request;
  const authorization = headers.get('authorization');
  const isV4Query = query.has('X-Amz-Algorithm') || query.has('X-Amz-Signature');
  const isV2Query = query.has('AWSAccessKeyId') || query.has('Signature');
  if ([authorization, isV4Query, isV2Query].filter(Boolean).length > 1)
    throw invalidArgument('Authorization', 'Sign a request in one way only: in its header or in its query.');
  if (isV4Query) return readV4Query(request, now);
  if (isV2Query) return readV2Query(request, now);
  if (!authorization) throw anonymous();
  const [scheme, value] = splitOnce(authorization, ' ');
  if (scheme === V4_ALGORITHM) return readV4Header(request, value, now);
  if (scheme === 'AWS') return readV2Header(request, value, now);
  if (scheme.startsWith('AWS4-')) throw notImplemented(`the signing algorithm ${scheme}`);
  throw invalidArgument('Authorization', 'The S3 API takes AWS signatures, made with an S3 key.');
}

/** Finds the signature of a form's policy. The fields have lower-case names. */
export function readFormSignature(fields: Map<string, string>): Signature {
  const field = (name: string): string => {
    const value = fields.get(name);
    if (!value) throw invalidArgument(name, `The form needs the field "${name}" before its file.`);
    return value;
  };
  const hasAny = (...names: string[]): boolean => names.some((name) => fields.has(name));
  if (hasAny('x-amz-credential', 'x-amz-signature')) {
    if (field('x-amz-algorithm') !== V4_ALGORITHM)
      throw invalidArgument('x-amz-algorithm', `The algorithm must be ${V4_ALGORITHM}.`);
    return readV4Form(field('x-amz-credential'), field('policy'), field('x-amz-signature'));
  }
  if (!hasAny('awsaccesskeyid', 'signature', 'policy')) throw anonymous();
  return readV2Form(field('awsaccesskeyid'), field('policy'), field('signature'));
}

/** The access key that a request names, whether or not its signature is right. Empty if it names none. */
export function statedAccessKey({ headers, query }: S3Request): string {
  const fromHeader = /(?:Credential=|^AWS )(\w+)/.exec(headers.get('authorization') ?? '')?.[1];
  return query.get('AWSAccessKeyId') ?? query.get('X-Amz-Credential')?.split('/', 1)[0] ?? fromHeader ?? '';
}
