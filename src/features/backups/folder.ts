import { mkdir } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { isBadCopy } from '../_core/blobs/index.ts';
import { resolveCommandLinePath } from '../_core/cli/command-line-path.ts';
import { type Keyring, SealedFiles } from '../_core/encryption/index.ts';
import { AppError, hasCode } from '../_core/errors.ts';
import { type ByteSource, readChunks, verified } from '../_core/storage/index.ts';
import { LocalStorage } from '../_core/storage/local.ts';
import type { AnyRow } from './tables-repository.ts';

export const FORMAT = 1;

export interface Head {
  format: number;
  id: string;
  /** The id of the installation that was backed up. The first release did not write it. */
  installation?: string;
  createdAt: string;
  /** How many migrations the database had. */
  migrations: number;
  setUpAt: string | null;
  secrets: string[];
}

/** The database file is JSON lines: the head, then pages of rows, then the end. */
export type Line = { head: Head } | { table: string; rows: AnyRow[] } | { end: true };

export interface Content {
  sha256: string;
  size: number;
}

const DATABASE_FILES = {
  published: 'database.jsonl',
  previous: 'database.previous.jsonl',
  draft: 'database.next.jsonl',
};
const SEALED = '.enc';

export type DatabaseCopy = keyof typeof DATABASE_FILES;

/** JSON leaves Unicode's line separators as they are, and a line reader would break there. */
function serialise(line: Line): string {
  return JSON.stringify(line).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}

/** A backup on disk: the database, and each distinct content once under its hash. */
export class BackupFolder {
  readonly path: string;
  private readonly files: LocalStorage;

  private readonly sealed: SealedFiles;

  /** With encryption on, contents are written encrypted. Either kind can be read. */
  constructor(
    path: string,
    private readonly keyring: Keyring,
  ) {
    this.path = resolveCommandLinePath(path);
    this.files = new LocalStorage(this.path);
    this.sealed = new SealedFiles(this.files, keyring);
  }

  /** A file that the backup's own disk cannot read counts as absent, so that it is written again. */
  async has(content: Content): Promise<boolean> {
    const { currentId } = this.keyring;
    try {
      if (!currentId) return (await this.files.stat(contentKey(content)))?.size === content.size;
      const found = await this.sealed.stat(contentKey(content) + SEALED);
      return found?.size === content.size && found.keyId === currentId;
    } catch (error) {
      if (isBadCopy(error)) return false;
      throw error;
    }
  }

  async put(content: Content, source: ByteSource): Promise<void> {
    const bytes = verified(source, content.sha256);
    if (!this.keyring.currentId) return this.files.put(contentKey(content), bytes);
    await this.sealed.put(contentKey(content) + SEALED, bytes);
    await this.files.delete(contentKey(content));
  }

  async *read(content: Content): AsyncGenerator<Uint8Array> {
    const key = contentKey(content);
    const found = await this.sealed.stat(key + SEALED);
    yield* verified(
      found ? this.sealed.read(key + SEALED, found) : readChunks(this.files, key),
      content.sha256,
    );
  }

  /** The last backup stays whole until `publish`. */
  async draft(lines: AsyncIterable<Line>): Promise<void> {
    async function* text(): AsyncGenerator<Uint8Array> {
      for await (const line of lines) yield Buffer.from(`${serialise(line)}\n`);
    }
    // A new folder stays its creator's, even root's: it will hold the secret and every file.
    await mkdir(this.path, { recursive: true });
    await this.files.put(DATABASE_FILES.draft, text());
  }

  /** Makes the draft the backup, and keeps the one that it replaces. A damaged file never replaces the previous copy. */
  async publish(): Promise<void> {
    const { draft, published, previous } = DATABASE_FILES;
    if (await this.isComplete('published')) await this.files.put(previous, readChunks(this.files, published));
    await this.files.put(published, readChunks(this.files, draft));
    await this.files.delete(draft);
  }

  async hasDatabase(which: DatabaseCopy): Promise<boolean> {
    return (await this.files.stat(DATABASE_FILES[which])) !== null;
  }

  async requireBackup(which: DatabaseCopy = 'published'): Promise<void> {
    if (!(await this.hasDatabase(which)))
      throw new AppError(
        'backup_not_found',
        `${this.path} holds no ${which === 'previous' ? 'previous' : 'finished'} backup: it has no ${DATABASE_FILES[which]}.`,
      );
  }

  async *lines(which: DatabaseCopy): AsyncGenerator<Line> {
    const broken = new AppError(
      'backup_damaged',
      `${DATABASE_FILES[which]} in ${this.path} is damaged or cut short.`,
      { kind: 'invalid' },
    );
    const input = Readable.from(readChunks(this.files, DATABASE_FILES[which]), { objectMode: false });
    try {
      for await (const text of createInterface({ input })) {
        const line: Line | null = JSON.parse(text);
        if (typeof line !== 'object' || line === null) throw broken;
        if ('end' in line) return;
        yield line;
      }
    } catch (error) {
      throw error instanceof SyntaxError || isBadCopy(error) ? broken : error;
    } finally {
      input.destroy();
    }
    throw broken;
  }

  private async isComplete(which: DatabaseCopy): Promise<boolean> {
    try {
      for await (const _ of this.lines(which));
      return true;
    } catch (error) {
      if (hasCode(error, 'backup_damaged')) return false;
      throw error;
    }
  }
}

function contentKey({ sha256 }: Content): string {
  if (!/^[0-9a-f]{64}$/.test(sha256))
    throw new AppError('backup_damaged', `"${sha256}" is no SHA-256 hash.`, { kind: 'invalid' });
  return `blobs/${sha256.slice(0, 3)}/${sha256}`;
}
