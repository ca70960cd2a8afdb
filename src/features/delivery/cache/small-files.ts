import { closeSync, openSync, readSync } from 'node:fs';
import { statfs } from 'node:fs/promises';
import { sep } from 'node:path';
import { KiB } from '../../../shared/lib/bytes.ts';

/** A file up to this size is read whole, and sent in one piece. */
export const SMALL_FILE = 512 * KiB;

/** Linux's numbers for ext4, XFS, Btrfs, ZFS, F2FS, tmpfs and overlayfs. A network mount could block for good. */
const LOCAL_FILE_SYSTEMS = new Set([
  0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0xf2f52010, 0x01021994, 0x794c7630,
]);
const RECHECK_FOLDER_MS = 5000;
/** A read that takes longer than this has waited for the disk. */
const SLOW_READ_MS = 0.5;
/** Slow reads may take this share of the process's time, after a first allowance. */
const SLOW_SHARE = 0.05;
const SLOW_ALLOWANCE_MS = 25;
const SHORT_BUFFER = 64 * KiB;
const MAX_SPARE_BUFFERS = { short: 64, long: 8 };

interface Folder {
  prefix: string;
  isLocal: boolean;
  checkAfter: number;
  /** When the slow reads so far will be made up for. */
  slowUntil: number;
}

/**
 * Reads small files on the main thread. From the page cache that takes a few microseconds, far less than
 * handing the work to another thread. It declines on a network mount, and for a while after slow reads.
 */
export class SmallFileReader {
  private readonly folders: Folder[];
  private readonly spare: Record<'short' | 'long', ArrayBuffer[]> = { short: [], long: [] };

  constructor(folders: string[]) {
    this.folders = folders.map((path) => ({
      prefix: path + sep,
      isLocal: false,
      checkAfter: 0,
      slowUntil: 0,
    }));
  }

  /** Returns nothing if it declines, or the file cannot be read or has another size. The caller then streams it. */
  read(path: string, size: number): Uint8Array | undefined {
    const started = performance.now();
    const folder = this.folders.find(({ prefix }) => path.startsWith(prefix));
    if (!folder || !this.isFast(folder, started)) return undefined;
    // The extra byte reveals a file that is too long.
    const bytes = new Uint8Array(this.takeBuffer(size), 0, size + 1);
    const length = readInto(bytes, path);
    const elapsed = performance.now() - started;
    if (elapsed > SLOW_READ_MS) folder.slowUntil = Math.max(folder.slowUntil, started) + elapsed / SLOW_SHARE;
    if (length === size) return bytes.subarray(0, size);
    this.release(bytes);
    return undefined;
  }

  /** Lets a later read reuse the memory of a result. A result that is never released is collected as usual. */
  release({ buffer }: Uint8Array): void {
    const kind = buffer.byteLength === SHORT_BUFFER ? 'short' : 'long';
    if (this.spare[kind].length < MAX_SPARE_BUFFERS[kind]) this.spare[kind].push(buffer as ArrayBuffer);
  }

  private takeBuffer(size: number): ArrayBuffer {
    return size < SHORT_BUFFER
      ? (this.spare.short.pop() ?? Buffer.allocUnsafeSlow(SHORT_BUFFER).buffer)
      : (this.spare.long.pop() ?? Buffer.allocUnsafeSlow(SMALL_FILE + 1).buffer);
  }

  private isFast(folder: Folder, now: number): boolean {
    if (now >= folder.checkAfter) void checkFileSystem(folder);
    return folder.isLocal && folder.slowUntil - now < SLOW_ALLOWANCE_MS / SLOW_SHARE;
  }
}

function readInto(bytes: Uint8Array, path: string): number | undefined {
  try {
    const file = openSync(path, 'r');
    try {
      return readSync(file, bytes, 0, bytes.length, 0);
    } finally {
      closeSync(file);
    }
  } catch {
    return undefined;
  }
}

/** Is repeated, because something else may be mounted there later. */
async function checkFileSystem(folder: Folder): Promise<void> {
  folder.checkAfter = Number.POSITIVE_INFINITY;
  const found = await statfs(folder.prefix).catch(() => undefined);
  folder.isLocal = process.platform === 'linux' && LOCAL_FILE_SYSTEMS.has((found?.type ?? 0) >>> 0);
  // A cache's folder is created by its first write, so a missing one is looked for again at once.
  folder.checkAfter = found ? performance.now() + RECHECK_FOLDER_MS : 0;
}
