// What every operation takes and returns, and the few readers that they share.
import type { Actor } from '../../_core/auth/index.ts';
import type { Logger } from '../../_core/logger.ts';
import type { MultipartUploads, ObjectBuckets, Objects, Owner } from '../../objects/index.ts';
import { invalidArgument } from '../protocol/errors.ts';
import { type PayloadSource, readDocument } from '../protocol/payload.ts';
import { encodeKey, type S3Request, uriEncode } from '../protocol/request.ts';
import { parseXml, type XmlContent, type XmlElement } from '../protocol/xml.ts';

export interface ObjectServices {
  objects: Objects;
  multipartUploads: MultipartUploads;
  objectBuckets: ObjectBuckets;
}

/** An authenticated request. */
export interface Call extends PayloadSource, Pick<S3Request, 'method' | 'bucket' | 'key'> {
  query: Map<string, string>;
  actor: Actor;
  services: ObjectServices;
  log: Logger;
  /** The origin in S3_API_URL. */
  endpoint: string;
  /** For slow work whose result is XML. From now on the client gets white space while it waits. */
  keepAlive(): void;
}

export interface Reply {
  /** 200 by default. */
  status?: number;
  headers?: Record<string, string | number>;
  xml?: [root: string, content: XmlContent];
  body?: AsyncIterable<Uint8Array>;
}

export const NO_CONTENT: Reply = { status: 204 };
export const MAX_PAGE_SIZE = 1000;
export const MAX_PART_NUMBER = 10_000;
const MAX_INTEGER = 2 ** 31 - 1;

export function quoteEtag(etag: string): string {
  return `"${etag}"`;
}

export function ownerElement({ id, name }: Owner): XmlContent {
  return { ID: id, DisplayName: name };
}

export function objectUrl({ endpoint, bucket, key }: Pick<Call, 'endpoint' | 'bucket' | 'key'>): string {
  return `${endpoint}/${uriEncode(bucket)}/${encodeKey(key)}`;
}

export function readInteger({ query }: Call, name: string, min = 0, max = MAX_INTEGER): number | undefined {
  const text = query.get(name);
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(text) || Number(text) < min || Number(text) > max)
    throw invalidArgument(name, `${name} must be a whole number from ${min} to ${max}.`);
  return Number(text);
}

/** Every object has the one version `null`, as in an S3 bucket whose versioning is off. */
export function requireNullVersion(versionId: string | undefined): void {
  if (versionId !== undefined && versionId !== 'null')
    throw invalidArgument('versionId', 'Versioning is off, so the only version id is "null".');
}

export async function readXml(source: PayloadSource, root: string): Promise<XmlElement> {
  return parseXml(await readDocument(source), root);
}
