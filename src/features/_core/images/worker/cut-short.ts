// Files that end early, in formats whose decoder either refuses them or says nothing.
import { closeSync, openSync, readSync } from 'node:fs';
import { MiB } from '../../../../shared/lib/bytes.ts';

const MAX_MENDED_SIZE = 128 * MiB;
const GIF_EXTENSION = 0x21;
const GIF_IMAGE = 0x2c;
const GIF_END = 0x3b;

/** libwebp takes only a file of the length that its header names. Padded, it decodes as far as the data goes. */
async function mendWebp(path: string, head: Buffer): Promise<Buffer | undefined> {
  const file = Bun.file(path);
  const length = head.readUInt32LE(4) + 8;
  return length > file.size && length <= MAX_MENDED_SIZE
    ? Buffer.concat([await file.bytes()], length)
    : undefined;
}

function colourTableSize(flags: number | undefined = 0): number {
  return flags & 0x80 ? 3 << ((flags & 7) + 1) : 0;
}

/** Follows a GIF's blocks, and says whether the file ends inside one. */
function isGifCutShort(gif: Uint8Array): boolean {
  let at = 13 + colourTableSize(gif[10]);
  while (gif[at] === GIF_EXTENSION || gif[at] === GIF_IMAGE) {
    at += gif[at] === GIF_EXTENSION ? 2 : 11 + colourTableSize(gif[at + 9]);
    while (gif[at]) at += (gif[at] ?? 0) + 1;
    at++;
  }
  return gif[at] !== GIF_END && at > gif.length;
}

/** A decoder process has nothing else to do meanwhile, so this is not worth a trip to another thread. */
function readHead(path: string): Buffer {
  const [head, file] = [Buffer.alloc(12), openSync(path, 'r')];
  try {
    return head.subarray(0, readSync(file, head));
  } finally {
    closeSync(file);
  }
}

/** Returns the decoder's input, and whether the file is known to be cut short. */
export async function prepare(path: string): Promise<{ input: string | Buffer; isCutShort: boolean }> {
  const file = Bun.file(path);
  const head = readHead(path);
  const start = head.toString('latin1');
  const mended = /^RIFF....WEBP/s.test(start) ? await mendWebp(path, head) : undefined;
  const isGif = start.startsWith('GIF8') && file.size <= MAX_MENDED_SIZE;
  return {
    input: mended ?? path,
    isCutShort: mended !== undefined || (isGif && isGifCutShort(await file.bytes())),
  };
}
