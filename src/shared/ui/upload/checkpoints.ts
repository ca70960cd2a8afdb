// Remembers unfinished uploads in the browser, so that a file which is added again after a reload resumes.
import type { UploadOptions } from '../../../client/api.ts';
import type { UploadCheckpoint } from '../../../client/upload/strategy.ts';

const STORAGE_KEY = 'stowage.uploads';
const MAX_REMEMBERED = 50;
const SAMPLE_BYTES = 4096;

/** Fingerprints in use on this page. A second copy of a file in the queue must not join the first one's upload. */
const claimed = new Set<string>();

function readAll(): Map<string, UploadCheckpoint> {
  try {
    return new Map(JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '[]'));
  } catch {
    return new Map();
  }
}

/** Identifies a file and its destination. A checksum of its start, middle and end tells look-alikes apart. */
async function fingerprint(file: File, options: UploadOptions | undefined): Promise<string> {
  const starts = [0, Math.floor(file.size / 2), file.size - SAMPLE_BYTES];
  const samples = new Blob(starts.map((start) => file.slice(start, start + SAMPLE_BYTES)));
  // `crypto.subtle` is missing on a page served over plain HTTP.
  const checksum = new Uint8Array(await samples.arrayBuffer()).reduce(
    (sum, byte) => (sum * 31 + byte) | 0,
    0,
  );
  return JSON.stringify([file.name, file.size, file.lastModified, checksum, options]);
}

export class SavedCheckpoint {
  private savedKey: string | undefined;

  private constructor(private readonly id: string) {}

  /** Returns undefined if the same file is already being uploaded, or cannot be read. */
  static async claim(file: File, options: UploadOptions | undefined): Promise<SavedCheckpoint | undefined> {
    const id = await fingerprint(file, options).catch(() => undefined);
    if (!id || claimed.has(id)) return undefined;
    claimed.add(id);
    return new SavedCheckpoint(id);
  }

  read(): UploadCheckpoint | undefined {
    return readAll().get(this.id);
  }

  /** Saves the checkpoint, or without one deletes what was saved. */
  save(checkpoint: UploadCheckpoint | undefined): void {
    if (checkpoint && checkpoint.key === this.savedKey) return;
    this.savedKey = checkpoint?.key;
    const all = readAll();
    all.delete(this.id);
    if (checkpoint) all.set(this.id, checkpoint);
    try {
      localStorage.setItem(STORAGE_KEY, JSON.stringify([...all].slice(-MAX_REMEMBERED)));
    } catch {
      // If the browser's storage is full or turned off, the upload works but cannot outlast a reload.
    }
  }

  release(): void {
    claimed.delete(this.id);
  }
}
