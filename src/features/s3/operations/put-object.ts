import type { Checksum, CopySource, OpenObject, WriteResult } from '../../objects/index.ts';
import {
  type ChecksumAlgorithm,
  checksumElements,
  checksumHeaders,
  createHasher,
  parseAlgorithm,
} from '../protocol/checksums.ts';
import { invalidArgument, S3Error } from '../protocol/errors.ts';
import { readAttributes, readReadConditions, readWriteConditions } from '../protocol/headers.ts';
import { readPayload } from '../protocol/payload.ts';
import { splitOnce, uriDecode } from '../protocol/request.ts';
import type { XmlContent } from '../protocol/xml.ts';
import { type Call, quoteEtag, type Reply, requireNullVersion } from './call.ts';

export function requireLength({ headers }: Call): void {
  if (!headers.has('content-length') && !headers.has('transfer-encoding'))
    throw new S3Error('MissingContentLength', 'The request needs a Content-Length header.');
}

export function writeHeaders({ etag, checksum }: WriteResult): Record<string, string> {
  return { etag: quoteEtag(etag), ...checksumHeaders(checksum && { type: 'FULL_OBJECT', ...checksum }) };
}

export async function putObject(call: Call): Promise<Reply> {
  const { actor, bucket, key, headers, services } = call;
  requireLength(call);
  const input = {
    ...readAttributes(headers),
    ...readPayload(call),
    conditions: readWriteConditions(headers),
  };
  return { headers: writeHeaders(await services.objects.put(actor, { bucket, key }, input)) };
}

export function readCopySource({ headers }: Call): CopySource {
  const [path, versionId] = splitOnce(headers.get('x-amz-copy-source') ?? '', '?versionId=');
  requireNullVersion(versionId || undefined);
  // Some SDKs encode the slash after the bucket too, so the whole is decoded first.
  const [bucket, key] = splitOnce(uriDecode(path).replace(/^\//, ''), '/');
  if (!bucket || !key)
    throw invalidArgument('x-amz-copy-source', 'The source must have the form BUCKET/KEY.');
  return { bucket, key, conditions: readReadConditions(headers, 'x-amz-copy-source-') };
}

export function copyResult({ etag, lastModified, checksum }: WriteResult): XmlContent {
  return { LastModified: lastModified, ETag: quoteEtag(etag), ...checksumElements(checksum) };
}

function isReplaced({ headers }: Call, name: string): boolean {
  const directive = headers.get(name)?.toUpperCase() || 'COPY';
  if (directive !== 'COPY' && directive !== 'REPLACE')
    throw invalidArgument(name, `${name} must be COPY or REPLACE.`);
  return directive === 'REPLACE';
}

async function computeChecksum(source: OpenObject, algorithm: ChecksumAlgorithm): Promise<Checksum> {
  const hasher = createHasher(algorithm);
  for await (const chunk of source.read(undefined, { lent: true })) hasher.update(chunk);
  return { algorithm, value: hasher.digest() };
}

export async function copyObject(call: Call): Promise<Reply> {
  const { actor, bucket, key, services } = call;
  const { headers, metadata, tags, isPublic } = readAttributes(call.headers);
  const algorithm = parseAlgorithm(call.headers.get('x-amz-checksum-algorithm'));
  const input = {
    source: readCopySource(call),
    replace: isReplaced(call, 'x-amz-metadata-directive') ? { headers, metadata } : undefined,
    tags: isReplaced(call, 'x-amz-tagging-directive') ? tags : undefined,
    isPublic,
    conditions: readWriteConditions(call.headers),
    checksum: algorithm && ((source: OpenObject) => computeChecksum(source, algorithm)),
  };
  call.keepAlive();
  return {
    xml: ['CopyObjectResult', copyResult(await services.objects.copy(actor, { bucket, key }, input))],
  };
}
