import { link, open, readdir, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { KiB } from '../../../shared/lib/bytes.ts';
import { errorCode } from '../errors.ts';
import type { Copier } from './assembler.ts';
import { createFolder, createFolderWithParents, createPrivateFile } from './file-owner.ts';
import { LocalAssembler, linkCopier } from './local-assembler.ts';
import { createDurableFile, readIfSmall } from './local-small.ts';
import { copyInto } from './local-write.ts';
import { MARKER_KEY, requireMarkerFile } from './marker-file.ts';
import { SharedRuns } from './shared-runs.ts';
import { isSystemEntry } from './system-entries.ts';
import {
  type ByteRange,
  type ByteSource,
  diskFault,
  isDiskDamage,
  objectFault,
  objectMissing,
  objectUnreadable,
  type Storage,
  type StoredObject,
  type WriteHints,
} from './types.ts';

/**
 * The suffix of an object that is being written. It is in the same folder as its final name, so that it can
 * be renamed.
 */
const UNFINISHED = '.part';
const LENT_CHUNK = 512 * KiB;
const READ_CHUNK = 256 * KiB;

function nullIfAbsent(error: unknown): null {
  return errorCode(error) === 'ENOENT' ? null : objectFault(error);
}

async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder, and journals its entries itself.
  if (process.platform === 'win32') return;
  await using folder = await open(path, 'r');
  await folder.sync();
}

export class LocalStorage implements Storage {
  readonly assembler: LocalAssembler = new LocalAssembler(this);
  readonly copier: Copier = linkCopier((key, source) => this.link(key, source));
  /** Folders whose own entry is known to be on disk. */
  private readonly durableFolders = new Set<string>();

  private readonly folderSyncs = new SharedRuns(syncFolder);
  private readonly markerChecks = new SharedRuns((marker) => requireMarkerFile(this.root, marker));

  /**
   * With `marker`, the folder is a store's root: it is changed only while its marker has that text,
   * and only writing the marker creates it. Without, the folder is created when needed.
   */
  constructor(
    private readonly root: string,
    private readonly marker?: string,
  ) {}

  resolvePath(key: string): string {
    return join(this.root, key);
  }

  async locate(key: string): Promise<string | undefined> {
    return (await this.stat(key)) ? this.resolvePath(key) : undefined;
  }

  async put(key: string, body: ByteSource, { isPending }: WriteHints = {}): Promise<void> {
    const path = this.resolvePath(key);
    const draft = path + UNFINISHED;
    if (key === MARKER_KEY) await this.makeRoot().catch(diskFault);
    else await this.requireMarker();
    const content = await readIfSmall(body);
    if (isPending && content instanceof Uint8Array && (await this.writeInPlace(path, content))) return;
    try {
      await this.writeDraft(draft, content);
      // The disk may have gone just before the draft was opened, or while it was written.
      if (key !== MARKER_KEY) await this.requireMarker();
      await rename(draft, path).catch(diskFault);
    } catch (error) {
      if (!(content instanceof Uint8Array)) await content.return?.();
      await rm(draft, { force: true }).catch(diskFault);
      throw error;
    }
    await this.folderSyncs.run(dirname(path)).catch(diskFault);
  }

  /** Gives the file at `source` a second key. Deleting either leaves the other. */
  async link(key: string, source: string): Promise<void> {
    const path = this.resolvePath(key);
    await this.requireMarker();
    await this.create(path, () => link(this.resolvePath(source), path)).catch(diskFault);
    await this.folderSyncs.run(dirname(path)).catch(diskFault);
  }

  async get(key: string, range?: ByteRange): Promise<Readable> {
    const file = await open(this.resolvePath(key), 'r').catch((error) => this.readFault(key, error));
    if (!file) throw objectMissing(key);
    return file.createReadStream({ ...range, highWaterMark: READ_CHUNK });
  }

  async *lend(key: string, range?: ByteRange): AsyncGenerator<Uint8Array> {
    await using file = await open(this.resolvePath(key), 'r').catch((error) => this.readFault(key, error));
    if (!file) throw objectMissing(key);
    let position = range?.start ?? 0;
    const end = range ? range.end + 1 : Number.POSITIVE_INFINITY;
    const buffer = Buffer.allocUnsafeSlow(LENT_CHUNK);
    while (position < end) {
      const { bytesRead } = await file
        .read(buffer, 0, Math.min(LENT_CHUNK, end - position), position)
        .catch(objectFault);
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  async stat(key: string): Promise<StoredObject | null> {
    const found = await stat(this.resolvePath(key)).catch((error) =>
      // ENOTDIR means that a folder in the key's path is a file. If that folder is the root, the setting is
      // wrong.
      errorCode(error) === 'ENOTDIR' && key.includes('/') ? null : this.readFault(key, error),
    );
    return found?.isFile() ? { key, size: found.size } : null;
  }

  async delete(key: string): Promise<void> {
    const path = this.resolvePath(key);
    await this.requireMarker();
    // The draft goes first, so that a writer cannot rename it into place between the two.
    await rm(path + UNFINISHED, { force: true }).catch(diskFault);
    await rm(path, { force: true }).catch(objectFault);
    await this.folderSyncs.run(dirname(path)).catch(nullIfAbsent);
    // On a bare mount point every key is absent, which must not count as deleted.
    await this.requireMarker();
  }

  list(prefix: string, after = ''): AsyncIterable<StoredObject> {
    return this.walk(prefix.slice(0, prefix.lastIndexOf('/') + 1), prefix, after);
  }

  private async *walk(folder: string, prefix: string, after: string): AsyncGenerator<StoredObject> {
    const entries =
      (await readdir(this.resolvePath(folder), { withFileTypes: true }).catch((error) =>
        this.listFault(folder, error),
      )) ?? [];
    const keys = entries
      .filter((entry) => !isSystemEntry(entry.name))
      .map((entry) => `${folder}${entry.name}${entry.isDirectory() ? '/' : ''}`);
    for (const key of keys
      .filter(
        (key) => key.startsWith(prefix) && (key > after || (key.endsWith('/') && after.startsWith(key))),
      )
      .sort()) {
      if (key.endsWith('/')) yield* this.walk(key, prefix, after);
      else if (!key.endsWith(UNFINISHED)) {
        const found = await stat(this.resolvePath(key)).catch((error) => this.listFault(key, error));
        if (found?.isFile()) yield { key, size: found.size };
      }
    }
  }

  /** In a store, wrong permissions below the root affect only those objects. On the root or the marker, they affect the store. */
  private isDeniedObject(key: string, error: unknown): boolean {
    return errorCode(error) === 'EACCES' && this.marker !== undefined && key !== '' && key !== MARKER_KEY;
  }

  private readFault(key: string, error: unknown): null {
    if (this.isDeniedObject(key, error)) throw objectUnreadable('EACCES', error);
    return nullIfAbsent(error);
  }

  /** A listing leaves out what cannot be read, so that the rest is still listed. Reading the key reports the cause. */
  private listFault(key: string, error: unknown): null {
    const isSkipped = errorCode(error) === 'ENOENT' || isDiskDamage(error) || this.isDeniedObject(key, error);
    return isSkipped ? null : diskFault(error);
  }

  /**
   * Writes a small object under its final name. That saves a rename, which the folder's sync would have to
   * write to the disk. Returns false if the object must be written as a draft.
   */
  private async writeInPlace(path: string, bytes: Uint8Array): Promise<boolean> {
    try {
      if (!(await this.create(path, () => createDurableFile(path, bytes)))) return false;
      await Promise.all([this.requireMarker(), this.folderSyncs.run(dirname(path)).catch(diskFault)]);
      return true;
    } catch (error) {
      await rm(path, { force: true }).catch(diskFault);
      throw error;
    }
  }

  private async writeDraft(draft: string, content: Uint8Array | ByteSource): Promise<void> {
    const isSmall = content instanceof Uint8Array;
    if (isSmall && (await this.create(draft, () => createDurableFile(draft, content)))) return;
    await using file = await this.create(draft, () => createPrivateFile(draft));
    await copyInto(file, draft, isSmall ? [content] : content);
    await file.sync().catch(diskFault);
  }

  /** Makes the folders above `path`, and then calls `createFile`. */
  private async create<T>(path: string, createFile: () => Promise<T>): Promise<T> {
    const attempt = (): Promise<T> => this.makeFolder(dirname(path)).then(createFile);
    return attempt()
      .catch((error) => {
        if (errorCode(error) !== 'ENOENT') throw error;
        // Another program removed an empty folder, so it must be created again.
        this.durableFolders.clear();
        return attempt();
      })
      .catch(diskFault);
  }

  private async requireMarker(): Promise<void> {
    if (this.marker !== undefined) await this.markerChecks.run(this.marker);
  }

  private async makeFolder(path: string): Promise<void> {
    if (this.durableFolders.has(path)) return;
    if (path !== this.root) {
      await this.makeFolder(dirname(path));
      // This must not be recursive, or it would recreate the root of an unmounted disk.
      await createFolder(path);
      await this.folderSyncs.run(dirname(path));
    } else if (this.marker === undefined) await this.makeRoot();
    this.durableFolders.add(path);
  }

  private async makeRoot(): Promise<void> {
    await createFolderWithParents(this.root);
    await this.folderSyncs.run(dirname(this.root)).catch((error) => {
      // The root's parent is not ours, and may be closed to reading (mode 0711).
      if (errorCode(error) !== 'EACCES') throw error;
    });
  }
}
