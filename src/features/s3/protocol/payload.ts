// A request's body: its framing, and every hash that the client says it has.
import { formatBytes, MiB } from '../../../shared/lib/bytes.ts';
import { sha256Hex } from '../../_core/ids.ts';
import type { IncomingBytes } from '../../objects/index.ts';
import type { ChunkVerifier } from '../signatures/index.ts';
import {
  type ChecksumAlgorithm,
  checksumHeaderName,
  checksumMismatch,
  createHasher,
  parseAlgorithm,
  readChecksum,
} from './checksums.ts';
import { decodeChunked } from './chunked.ts';
import { invalidArgument, notImplemented, S3Error } from './errors.ts';

export interface PayloadSource {
  /** With those from a presigned URL's query. */
  headers: Map<string, string>;
  query?: Map<string, string>;
  body: AsyncIterable<Uint8Array>;
  verifier?: ChunkVerifier;
}

export interface Payload extends IncomingBytes {
  body: AsyncIterable<Uint8Array>;
  verify: NonNullable<IncomingBytes['verify']>;
}

/** Enough to delete 1,000 keys of the greatest length, with every character escaped. */
const MAX_DOCUMENT_SIZE = 8 * MiB;
const SHA256_HEX = /^[0-9a-f]{64}$/i;
const STREAMING_FORMS = new Map([
  ['STREAMING-AWS4-HMAC-SHA256-PAYLOAD', { isSigned: true, hasTrailer: false }],
  ['STREAMING-AWS4-HMAC-SHA256-PAYLOAD-TRAILER', { isSigned: true, hasTrailer: true }],
  ['STREAMING-UNSIGNED-PAYLOAD-TRAILER', { isSigned: false, hasTrailer: true }],
]);

export function parseByteCount(headers: Map<string, string>, name: string): number | undefined {
  const text = headers.get(name);
  if (text === undefined) return undefined;
  if (!/^\d{1,15}$/.test(text)) throw invalidArgument(name, `${name} must be a number of bytes.`);
  return Number(text);
}

function parseContentMd5(text: string | undefined): string | undefined {
  if (text === undefined) return undefined;
  if (!/^[A-Za-z0-9+/]{22}==$/.test(text))
    throw new S3Error('InvalidDigest', 'Content-MD5 must be the 16 bytes of an MD5, in Base64.');
  return Buffer.from(text, 'base64').toString('hex');
}

/** Removes the aws-chunked framing, if there is any. `trailers` is filled when the body has ended. */
function unframe(
  { headers, body, verifier }: PayloadSource,
  trailers: Map<string, string>,
): Pick<Payload, 'body' | 'size'> {
  const mode = headers.get('x-amz-content-sha256') ?? 'UNSIGNED-PAYLOAD';
  if (mode === 'UNSIGNED-PAYLOAD' || SHA256_HEX.test(mode))
    return { body, size: parseByteCount(headers, 'content-length') };
  const form = STREAMING_FORMS.get(mode);
  if (!form && mode.startsWith('STREAMING-')) throw notImplemented(mode);
  if (!form)
    throw invalidArgument(
      'x-amz-content-sha256',
      'It must be a SHA-256, UNSIGNED-PAYLOAD or a streaming form.',
    );
  if (form.isSigned && !verifier) throw new S3Error('InvalidRequest', 'Signed chunks need Signature V4.');
  const size = parseByteCount(headers, 'x-amz-decoded-content-length');
  const options = { size, ...(form.isSigned && { verifier }), ...(form.hasTrailer && { trailers }) };
  return { body: decodeChunked(body, options), size };
}

async function* observe(
  body: AsyncIterable<Uint8Array>,
  onChunk: (chunk: Uint8Array) => void,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of body) {
    onChunk(chunk);
    yield chunk;
  }
}

/** `required` is the algorithm of the multipart upload to which a part belongs. */
export function readPayload(source: PayloadSource, required?: ChecksumAlgorithm | null): Payload {
  const { headers, query } = source;
  const md5 = parseContentMd5(headers.get('content-md5'));
  const payloadHash = headers.get('x-amz-content-sha256')?.toLowerCase() ?? '';
  const trailers = new Map<string, string>();
  const { body, size } = unframe(source, trailers);

  const stated = readChecksum(headers);
  const trailing = parseAlgorithm(headers.get('x-amz-trailer')?.replace(/^x-amz-checksum-/i, ''));
  if (stated && trailing) throw new S3Error('InvalidRequest', 'Send a checksum as a header or as a trailer.');
  // The JavaScript SDK presigns a PUT before it has the body, and puts the checksum of no bytes in the URL.
  const isPlaceholder =
    stated &&
    query?.has(checksumHeaderName(stated.algorithm)) &&
    stated.value === createHasher(stated.algorithm).digest();
  const expected = isPlaceholder ? undefined : stated;
  const sent = expected?.algorithm ?? trailing;
  if (required && sent && sent !== required)
    throw new S3Error('InvalidRequest', `The upload was created for ${required} checksums, not ${sent}.`);
  const algorithm = sent ?? required;
  const hasher = algorithm && createHasher(algorithm);

  return {
    size,
    body: hasher ? observe(body, hasher.update) : body,
    ignoresSha256: !SHA256_HEX.test(payloadHash),
    verify(received) {
      if (SHA256_HEX.test(payloadHash) && payloadHash !== received.sha256)
        throw new S3Error(
          'XAmzContentSHA256Mismatch',
          'The body does not have the hash in x-amz-content-sha256.',
        );
      if (md5 && md5 !== received.md5) throw checksumMismatch('Content-MD5');
      const trailer = readChecksum(trailers);
      if (trailer?.algorithm !== trailing)
        throw new S3Error('MalformedTrailerError', 'The trailer is not the one that x-amz-trailer names.');
      if (!algorithm || !hasher) return undefined;
      const value = hasher.digest();
      if (value !== ((expected ?? trailer)?.value ?? value)) throw checksumMismatch(algorithm);
      return { algorithm, value };
    },
  };
}

/** Reads and verifies a body that is a document rather than an object. */
export async function readDocument(source: PayloadSource): Promise<Buffer> {
  const { body, size, verify } = readPayload(source);
  const checkSize = (bytes: number): void => {
    if (bytes > MAX_DOCUMENT_SIZE)
      throw new S3Error('MaxMessageLengthExceeded', `A document can have ${formatBytes(MAX_DOCUMENT_SIZE)}.`);
  };
  checkSize(size ?? 0);
  const chunks: Uint8Array[] = [];
  let total = 0;
  for await (const chunk of body) {
    total += chunk.length;
    checkSize(total);
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  verify({ size: total, md5: Bun.CryptoHasher.hash('md5', bytes, 'hex'), sha256: sha256Hex(bytes) });
  return bytes;
}
