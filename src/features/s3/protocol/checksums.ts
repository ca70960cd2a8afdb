import { crc32 } from 'node:zlib';
import { Crc32cJs, Crc64NvmeJs } from '@aws-sdk/checksums/crc';
import type { Checksum } from '../../objects/index.ts';
import { notImplemented, S3Error } from './errors.ts';
import type { XmlContent } from './xml.ts';

export type ChecksumAlgorithm = Checksum['algorithm'];

export interface ChecksumHasher {
  update(chunk: Uint8Array): void;
  /** In Base64. Call it once. */
  digest(): string;
}

function crc32Hasher(): ChecksumHasher {
  let value = 0;
  return {
    update(chunk) {
      if (chunk.length > 0) value = crc32(chunk, value);
    },
    digest: () => Buffer.from(value.toString(16).padStart(8, '0'), 'hex').toString('base64'),
  };
}

function sdkHasher(crc: Crc32cJs | Crc64NvmeJs): ChecksumHasher {
  return {
    update: (chunk) => crc.update(chunk),
    // The SDK's digest is a promise only in form: it is already fulfilled when it is returned.
    digest: () => Buffer.from(Bun.peek(crc.digest()) as Uint8Array).toString('base64'),
  };
}

function shaHasher(name: 'sha1' | 'sha256'): ChecksumHasher {
  const hasher = new Bun.CryptoHasher(name);
  return { update: (chunk) => void hasher.update(chunk), digest: () => hasher.digest('base64') };
}

const HASHERS: Record<ChecksumAlgorithm, () => ChecksumHasher> = {
  CRC32: crc32Hasher,
  CRC32C: () => sdkHasher(new Crc32cJs()),
  CRC64NVME: () => sdkHasher(new Crc64NvmeJs()),
  SHA1: () => shaHasher('sha1'),
  SHA256: () => shaHasher('sha256'),
};

export const CHECKSUM_ALGORITHMS = Object.keys(HASHERS) as ChecksumAlgorithm[];

export function createHasher(algorithm: ChecksumAlgorithm): ChecksumHasher {
  return HASHERS[algorithm]();
}

export function checksumHeaderName(algorithm: ChecksumAlgorithm): string {
  return `x-amz-checksum-${algorithm.toLowerCase()}`;
}

export function parseAlgorithm(name: string | undefined): ChecksumAlgorithm | undefined {
  if (!name) return undefined;
  const algorithm = CHECKSUM_ALGORITHMS.find((known) => known === name.toUpperCase());
  if (!algorithm) throw notImplemented(`the checksum algorithm "${name}"`);
  return algorithm;
}

/** The checksum that these headers state, if any. */
export function readChecksum(headers: Map<string, string>): Checksum | undefined {
  const [algorithm, another] = CHECKSUM_ALGORITHMS.filter((known) => headers.has(checksumHeaderName(known)));
  if (another) throw new S3Error('InvalidRequest', 'A request can have only one x-amz-checksum- header.');
  return algorithm && { algorithm, value: headers.get(checksumHeaderName(algorithm)) ?? '' };
}

export function checksumMismatch(name: string): S3Error {
  return new S3Error('BadDigest', `The bytes that arrived do not have the ${name} that the request states.`);
}

/** The checksum of the parts' checksums, followed by their number. */
export function compositeChecksum(algorithm: ChecksumAlgorithm, partValues: string[]): Checksum {
  const hasher = createHasher(algorithm);
  for (const value of partValues) hasher.update(Buffer.from(value, 'base64'));
  return { algorithm, value: `${hasher.digest()}-${partValues.length}`, type: 'COMPOSITE' };
}

export function checksumHeaders(checksum: Checksum | null): Record<string, string> {
  if (!checksum) return {};
  const { algorithm, value, type } = checksum;
  return { [checksumHeaderName(algorithm)]: value, ...(type && { 'x-amz-checksum-type': type }) };
}

export function checksumElements(checksum: Checksum | null): XmlContent {
  return checksum ? { [`Checksum${checksum.algorithm}`]: checksum.value, ChecksumType: checksum.type } : {};
}
