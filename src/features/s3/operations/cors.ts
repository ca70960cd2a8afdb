// A bucket's CORS rules: the calls that manage them, and their effect on requests from browsers.
import type { CorsRule } from '../../objects/index.ts';
import { S3Error } from '../protocol/errors.ts';
import { requireHeaderText } from '../protocol/headers.ts';
import { splitOnce } from '../protocol/request.ts';
import { childrenNamed, malformedXml, type XmlElement } from '../protocol/xml.ts';
import { type Call, NO_CONTENT, type Reply, readXml } from './call.ts';

const METHODS = ['GET', 'PUT', 'POST', 'DELETE', 'HEAD'];
const MAX_RULES = 100;
const MAX_RULES_LENGTH = 65_536;

function parseRule(element: XmlElement): CorsRule {
  const texts = (name: string): string[] => childrenNamed(element, name).map(({ text }) => text.trim());
  const [maxAge] = texts('MaxAgeSeconds');
  if (maxAge !== undefined && !/^\d{1,9}$/.test(maxAge)) throw malformedXml('MaxAgeSeconds is not a number');
  const rule = {
    id: texts('ID')[0],
    allowedOrigins: texts('AllowedOrigin'),
    allowedMethods: texts('AllowedMethod'),
    allowedHeaders: texts('AllowedHeader'),
    exposeHeaders: texts('ExposeHeader').map((name) => requireHeaderText('ExposeHeader', name)),
    maxAgeSeconds: maxAge === undefined ? undefined : Number(maxAge),
  };
  if (rule.allowedOrigins.length === 0 || rule.allowedMethods.length === 0)
    throw malformedXml('a CORSRule needs an AllowedOrigin and an AllowedMethod');
  if (!rule.allowedMethods.every((method) => METHODS.includes(method)))
    throw new S3Error('InvalidRequest', `An AllowedMethod must be one of ${METHODS.join(', ')}.`);
  if ([...rule.allowedOrigins, ...rule.allowedHeaders].some((pattern) => pattern.split('*').length > 2))
    throw new S3Error('InvalidRequest', 'An AllowedOrigin or an AllowedHeader can have only one "*".');
  return rule;
}

export async function putBucketCors(call: Call): Promise<Reply> {
  const rules = childrenNamed(await readXml(call, 'CORSConfiguration'), 'CORSRule').map(parseRule);
  if (rules.length === 0 || rules.length > MAX_RULES || JSON.stringify(rules).length > MAX_RULES_LENGTH)
    throw malformedXml(`it must have 1 to ${MAX_RULES} rules, of ${MAX_RULES_LENGTH} characters in all`);
  await call.services.objectBuckets.setCors(call.actor, call.bucket, rules);
  return {};
}

export async function getBucketCors({ actor, bucket, services }: Call): Promise<Reply> {
  const rules = await services.objectBuckets.getCors(actor, bucket);
  if (!rules) throw new S3Error('NoSuchCORSConfiguration', 'The bucket has no CORS rules.');
  const elements = rules.map((rule) => ({
    ID: rule.id,
    AllowedOrigin: rule.allowedOrigins,
    AllowedMethod: rule.allowedMethods,
    AllowedHeader: rule.allowedHeaders,
    ExposeHeader: rule.exposeHeaders,
    MaxAgeSeconds: rule.maxAgeSeconds,
  }));
  return { xml: ['CORSConfiguration', { CORSRule: elements }] };
}

export async function deleteBucketCors({ actor, bucket, services }: Call): Promise<Reply> {
  await services.objectBuckets.setCors(actor, bucket, null);
  return NO_CONTENT;
}

function matchesAny(patterns: string[], given: string): boolean {
  const text = given.toLowerCase();
  return patterns.some((pattern) => {
    if (!pattern.includes('*')) return pattern.toLowerCase() === text;
    const [start, end] = splitOnce(pattern.toLowerCase(), '*');
    return text.length >= start.length + end.length && text.startsWith(start) && text.endsWith(end);
  });
}

/** The response headers from the first rule that allows a request or its preflight. Nothing if none does. */
export function corsHeaders(
  rules: CorsRule[],
  method: string,
  headers: Map<string, string>,
): Record<string, string> | undefined {
  const origin = headers.get('origin') ?? '';
  const wantedMethod = headers.get('access-control-request-method') ?? method;
  const wantedHeaders = (headers.get('access-control-request-headers') ?? '').split(/[\s,]+/).filter(Boolean);
  const rule = rules.find(
    ({ allowedOrigins, allowedMethods, allowedHeaders }) =>
      matchesAny(allowedOrigins, origin) &&
      allowedMethods.includes(wantedMethod) &&
      wantedHeaders.every((name) => matchesAny(allowedHeaders, name)),
  );
  if (!rule) return undefined;
  const isForAll = rule.allowedOrigins.includes('*');
  return {
    'access-control-allow-origin': isForAll ? '*' : origin,
    'access-control-allow-methods': rule.allowedMethods.join(', '),
    ...(!isForAll && { 'access-control-allow-credentials': 'true' }),
    ...(wantedHeaders.length > 0 && { 'access-control-allow-headers': wantedHeaders.join(', ') }),
    ...(rule.exposeHeaders.length > 0 && { 'access-control-expose-headers': rule.exposeHeaders.join(', ') }),
    ...(rule.maxAgeSeconds !== undefined && { 'access-control-max-age': String(rule.maxAgeSeconds) }),
  };
}

/** Responds to OPTIONS. `allowed` is what `corsHeaders` found. */
export function preflight(headers: Map<string, string>, allowed: Record<string, string> | undefined): Reply {
  if (!headers.has('origin') || !headers.has('access-control-request-method'))
    throw new S3Error('BadRequest', 'OPTIONS needs the headers Origin and Access-Control-Request-Method.');
  if (!allowed)
    throw new S3Error(
      'AccessForbidden',
      'No CORS rule of the bucket allows this origin, method and headers.',
    );
  return {};
}
