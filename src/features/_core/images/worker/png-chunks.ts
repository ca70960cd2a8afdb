import { crc32 } from 'node:zlib';

export interface Chunk {
  type: string;
  data: Buffer;
}

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');

/** Returns every whole chunk, so the bytes may be only the start of a file. */
export function readChunks(png: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = SIGNATURE.length; at + 12 <= png.length; ) {
    const end = at + 8 + png.readUInt32BE(at);
    if (end + 4 > png.length) break;
    chunks.push({ type: png.toString('latin1', at + 4, at + 8), data: png.subarray(at + 8, end) });
    at = end + 4;
  }
  return chunks;
}

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

export function writeChunks(chunks: Chunk[]): Buffer {
  const pieces = chunks.flatMap(({ type, data }) => [
    word(data.length),
    Buffer.from(type, 'latin1'),
    data,
    word(crc32(data, crc32(type))),
  ]);
  return Buffer.concat([SIGNATURE, ...pieces]);
}
