import { type FileHandle, open } from 'node:fs/promises';
import { MiB } from '../../../shared/lib/bytes.ts';
import { errorCode } from '../errors.ts';
import { doneWith } from '../memory/index.ts';
import type { Assembler, Copier, Draft, DraftPart } from './assembler.ts';
import { type ByteSource, diskFault, objectMissing, type Storage } from './types.ts';

const BATCH_SIZE = 1 * MiB;
/** Systems allow about a thousand buffers in one call. */
const BATCH_CHUNKS = 512;

/** A short write reports no error. Writing the rest either finishes it or names the cause. */
async function writeBatch(
  file: FileHandle,
  chunks: Uint8Array[],
  size: number,
  position: number,
): Promise<void> {
  let done = (await file.writev(chunks, position)).bytesWritten;
  const joined = done < size ? Buffer.concat(chunks) : undefined;
  while (joined && done < size)
    done += (await file.write(joined, done, size - done, position + done)).bytesWritten;
  chunks.forEach(doneWith);
}

/** Writes each batch of chunks while the next is received. No write is still running when this ends. */
async function writeFrom(file: FileHandle, start: number, body: ByteSource): Promise<void> {
  let writing: Promise<void> | undefined;
  let batch: Uint8Array[] = [];
  let [position, size] = [start, 0];
  try {
    for await (const chunk of body) {
      batch.push(chunk);
      size += chunk.length;
      if (size < BATCH_SIZE && batch.length < BATCH_CHUNKS) continue;
      await writing;
      writing = writeBatch(file, batch, size, position).catch(diskFault);
      // Awaited with the next batch; until then a failure must not count as unhandled.
      writing.catch(() => {});
      [batch, position, size] = [[], position + size, 0];
    }
    await writing;
    if (size > 0) await writeBatch(file, batch, size, position).catch(diskFault);
  } finally {
    await Promise.allSettled([writing]);
  }
}

/** A draft is an ordinary file at its key, and each part is written at its position in that file. */
export class LocalAssembler implements Assembler {
  readonly minPartSize = 1 * MiB;
  readonly maxPartSize = Number.POSITIVE_INFINITY;

  constructor(private readonly storage: Required<Pick<Storage, 'put' | 'locate'>>) {}

  async start(key: string): Promise<string> {
    await this.storage.put(key, []);
    return 'file';
  }

  async putPart({ key }: Draft, { start }: DraftPart, body: ByteSource): Promise<string> {
    const path = await this.storage.locate(key);
    if (!path) throw objectMissing(key);
    // This mode does not create the file, so a late part cannot bring back a deleted draft.
    await using file = await open(path, 'r+').catch((error) => {
      if (errorCode(error) === 'ENOENT') throw objectMissing(key);
      return diskFault(error);
    });
    await writeFrom(file, start, body);
    await file.datasync().catch(diskFault);
    return 'written';
  }
}

/** On disk a copy is a hard link, so only one whole object can be copied. */
export function linkCopier(link: (key: string, source: string) => Promise<void>): Copier {
  return {
    accepts: (pieces) => pieces.length === 1 && pieces.every(({ isWhole }) => isWhole),
    copy: (key, [source]) => link(key, source?.key ?? ''),
  };
}
