import { type FileHandle, mkdir, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { KiB, MiB } from '../../../shared/lib/bytes.ts';
import { errorCode } from '../errors.ts';
import {
  type ByteRange,
  type ByteSource,
  objectMissing,
  type Storage,
  type StoredObject,
  storageFull,
  storageUnavailable,
} from './types.ts';

/** An unfinished object lies beside its final name, so on the same volume. */
const UNFINISHED = '.part';
const WRITE_BATCH = 1 * MiB;
const MAX_BATCH_CHUNKS = 512;
const READ_CHUNK = 256 * KiB;

export function diskFault(error: unknown): never {
  const code = errorCode(error) ?? 'disk error';
  throw ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(code) ? storageFull(error) : storageUnavailable(code, error);
}

function nullIfAbsent(error: unknown): null {
  return errorCode(error) === 'ENOENT' ? null : diskFault(error);
}

async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and journals its entries itself.
  if (process.platform === 'win32') return;
  await using folder = await open(path, 'r');
  await folder.sync();
}

async function writeWhole(file: FileHandle, chunks: Uint8Array[], size: number): Promise<void> {
  const { bytesWritten } = await file.writev(chunks);
  // A short write reports no error. Writing the rest either finishes it or names the cause.
  if (bytesWritten < size) await file.writeFile(Buffer.concat(chunks).subarray(bytesWritten));
}

/** Writes each batch while the next is still being received and hashed. */
async function copyInto(file: FileHandle, body: ByteSource): Promise<void> {
  let writing: Promise<void> = Promise.resolve();
  let batch: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    batch.push(chunk);
    size += chunk.length;
    if (size < WRITE_BATCH && batch.length < MAX_BATCH_CHUNKS) continue;
    await writing;
    writing = writeWhole(file, batch, size).catch(diskFault);
    // Awaited with the next batch; until then a failure must not count as unhandled.
    writing.catch(() => {});
    batch = [];
    size = 0;
  }
  await writing;
  if (size > 0) await writeWhole(file, batch, size).catch(diskFault);
}

export class LocalStorage implements Storage {
  /** Folders whose own entry is known to be on disk. */
  private readonly durableFolders = new Set<string>();

  constructor(private readonly root: string) {}

  pathOf(key: string): string {
    return join(this.root, key);
  }

  async locate(key: string): Promise<string | undefined> {
    return (await this.stat(key)) ? this.pathOf(key) : undefined;
  }

  async put(key: string, body: ByteSource): Promise<void> {
    const path = this.pathOf(key);
    const draft = path + UNFINISHED;
    await using file = await this.create(draft).catch(diskFault);
    try {
      await copyInto(file, body);
      await file.sync().catch(diskFault);
      await rename(draft, path).catch(diskFault);
    } catch (error) {
      await rm(draft, { force: true }).catch(diskFault);
      throw error;
    }
    await syncFolder(dirname(path)).catch(diskFault);
  }

  async get(key: string, range?: ByteRange): Promise<Readable> {
    const file = await open(this.pathOf(key), 'r').catch(nullIfAbsent);
    if (!file) throw objectMissing(key);
    return file.createReadStream({ ...range, highWaterMark: READ_CHUNK });
  }

  async stat(key: string): Promise<StoredObject | null> {
    const found = await stat(this.pathOf(key)).catch(nullIfAbsent);
    return found?.isFile() ? { key, size: found.size } : null;
  }

  async delete(key: string): Promise<void> {
    const path = this.pathOf(key);
    // The draft goes first, so that a writer cannot rename it into place between the two.
    await rm(path + UNFINISHED, { force: true }).catch(diskFault);
    await rm(path, { force: true }).catch(diskFault);
    await syncFolder(dirname(path)).catch(nullIfAbsent);
  }

  list(prefix: string, after = ''): AsyncIterable<StoredObject> {
    return this.walk(prefix.slice(0, prefix.lastIndexOf('/') + 1), prefix, after);
  }

  private async *walk(folder: string, prefix: string, after: string): AsyncGenerator<StoredObject> {
    const entries = (await readdir(this.pathOf(folder), { withFileTypes: true }).catch(nullIfAbsent)) ?? [];
    const keys = entries.map((entry) => `${folder}${entry.name}${entry.isDirectory() ? '/' : ''}`);
    for (const key of keys
      .filter(
        (key) => key.startsWith(prefix) && (key > after || (key.endsWith('/') && after.startsWith(key))),
      )
      .sort()) {
      if (key.endsWith('/')) yield* this.walk(key, prefix, after);
      else if (!key.endsWith(UNFINISHED)) {
        const found = await this.stat(key);
        if (found) yield found;
      }
    }
  }

  private async create(path: string): Promise<FileHandle> {
    await this.makeFolder(dirname(path));
    const file = await open(path, 'w', 0o600).catch((error) => {
      if (errorCode(error) !== 'ENOENT') throw error;
    });
    if (file) return file;
    // Something tidied the empty folder away.
    this.durableFolders.clear();
    await this.makeFolder(dirname(path));
    return open(path, 'w', 0o600);
  }

  private async makeFolder(path: string): Promise<void> {
    if (this.durableFolders.has(path)) return;
    if (path !== this.root) await this.makeFolder(dirname(path));
    await mkdir(path, { recursive: true });
    await syncFolder(dirname(path));
    this.durableFolders.add(path);
  }
}
