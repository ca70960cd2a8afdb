import { createInterface } from 'node:readline';
import { type Keyring, SealedFiles } from '../_core/encryption/index.ts';
import { AppError } from '../_core/errors.ts';
import { givenPath } from '../_core/given-path.ts';
import { type ByteSource, chunksOf, verified } from '../_core/storage/index.ts';
import { LocalStorage } from '../_core/storage/local.ts';
import type { AnyRow } from './tables.ts';

export const FORMAT = 1;

export interface Head {
  format: number;
  id: string;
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

const DATABASE = 'database.jsonl';
const SEALED = '.enc';
const DRAFT = 'database.next.jsonl';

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
    this.path = givenPath(path);
    this.files = new LocalStorage(this.path);
    this.sealed = new SealedFiles(this.files, keyring);
  }

  async has(content: Content): Promise<boolean> {
    const { currentId } = this.keyring;
    if (!currentId) return (await this.files.stat(keyOf(content)))?.size === content.size;
    const found = await this.sealed.stat(keyOf(content) + SEALED);
    return found?.size === content.size && found.keyId === currentId;
  }

  async put(content: Content, source: ByteSource): Promise<void> {
    const bytes = verified(source, content.sha256);
    if (!this.keyring.currentId) return this.files.put(keyOf(content), bytes);
    await this.sealed.put(keyOf(content) + SEALED, bytes);
    await this.files.delete(keyOf(content));
  }

  async *read(content: Content): AsyncGenerator<Uint8Array> {
    const key = keyOf(content);
    const found = await this.sealed.stat(key + SEALED);
    yield* verified(
      found ? this.sealed.read(key + SEALED, found) : chunksOf(this.files, key),
      content.sha256,
    );
  }

  /** The last backup stays whole until `publish`. */
  async draft(lines: AsyncIterable<Line>): Promise<void> {
    async function* text(): AsyncGenerator<Uint8Array> {
      for await (const line of lines) yield Buffer.from(`${serialise(line)}\n`);
    }
    await this.files.put(DRAFT, text());
  }

  async publish(): Promise<void> {
    await this.files.put(DATABASE, chunksOf(this.files, DRAFT));
    await this.files.delete(DRAFT);
  }

  async requireBackup(): Promise<void> {
    if (!(await this.files.stat(DATABASE)))
      throw new AppError(
        'not_found',
        'backup_not_found',
        `${this.path} holds no finished backup: it has no ${DATABASE}.`,
      );
  }

  async *lines(which: 'draft' | 'published'): AsyncGenerator<Line> {
    const broken = new AppError(
      'invalid',
      'backup_damaged',
      `${DATABASE} in ${this.path} is damaged or cut short.`,
    );
    const input = await this.files.get(which === 'draft' ? DRAFT : DATABASE);
    try {
      for await (const text of createInterface({ input })) {
        const line: Line = JSON.parse(text);
        if ('end' in line) return;
        yield line;
      }
    } catch (error) {
      throw error instanceof SyntaxError ? broken : error;
    } finally {
      input.destroy();
    }
    throw broken;
  }
}

function keyOf({ sha256 }: Content): string {
  if (!/^[0-9a-f]{64}$/.test(sha256))
    throw new AppError('invalid', 'backup_damaged', `"${sha256}" is no SHA-256 hash.`);
  return `blobs/${sha256.slice(0, 3)}/${sha256}`;
}
