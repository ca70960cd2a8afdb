import { crc32 } from 'node:zlib';
import { AppError } from '../../_core/errors.ts';
import type { ByteSource } from '../../_core/storage/index.ts';
import type { StagedPart } from './repository.ts';

interface Digester {
  update(bytes: Uint8Array): unknown;
  digest(encoding: 'hex'): string;
}

export function createCrc32(): Digester {
  let value = 0;
  return {
    update(bytes) {
      if (bytes.length > 0) value = crc32(bytes, value);
    },
    digest: () => value.toString(16).padStart(8, '0'),
  };
}

function damaged({ number }: StagedPart): AppError {
  return new AppError('invalid_part', `Part ${number} was damaged in the store. Upload it again.`);
}

function createDigester(part: StagedPart | undefined): Digester {
  return part?.crc32 ? createCrc32() : new Bun.CryptoHasher('md5');
}

/** Passes on an object's bytes and checks each part again, so that one damaged in the store cannot become an object. */
export async function* verifyParts(bytes: ByteSource, allParts: StagedPart[]): AsyncGenerator<Uint8Array> {
  const parts = allParts.filter(({ size }) => size > 0);
  let [index, seen] = [0, 0];
  let digester = createDigester(parts[0]);
  for await (const chunk of bytes) {
    for (let taken = 0; taken < chunk.length; ) {
      const part = parts[index];
      if (!part) throw damaged(allParts.at(-1) as StagedPart);
      const piece = chunk.subarray(taken, taken + part.size - seen);
      digester.update(piece);
      taken += piece.length;
      seen += piece.length;
      if (seen < part.size) continue;
      if (digester.digest('hex') !== (part.crc32 ?? part.md5)) throw damaged(part);
      seen = 0;
      digester = createDigester(parts[++index]);
    }
    yield chunk;
  }
  const unfinished = parts[index];
  if (unfinished) throw damaged(unfinished);
}
