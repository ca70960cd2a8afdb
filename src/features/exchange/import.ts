import { type FileHandle, open, realpath, stat } from 'node:fs/promises';
import { forEachConcurrently } from '../../shared/lib/concurrency.ts';
import type { Actor } from '../_core/auth/index.ts';
import { AppError, errorCode, hasCode } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { type Assets, parseFolder } from '../assets/index.ts';
import type { Folders } from '../library/index.ts';
import { hashBody, type Uploads } from '../uploads/index.ts';
import { type WalkEntry, walk } from './walk.ts';

export interface ImportOptions {
  bucket?: string;
  path?: string;
  isPublic?: boolean;
  overwrite?: boolean;
}

export interface Observer {
  done(outcome: 'written' | 'present', size: number): void;
  skipped(path: string, reason: string, isFailure: boolean): void;
}

interface Services {
  core: Pick<Core, 'config'>;
  assets: Assets;
  uploads: Uploads;
  folders: Folders;
}

/** These kinds of error stop the import, because every following file would fail in the same way. */
const FATAL = ['unavailable', 'full', 'internal'];

async function* readChunks(file: FileHandle): AsyncGenerator<Uint8Array> {
  try {
    yield* file.createReadStream({ start: 0, autoClose: false, highWaterMark: 2 ** 20 });
  } catch (error) {
    throw unreadable(error);
  }
}

function unreadable(error: unknown): AppError {
  return new AppError('file_unreadable', `It cannot be read (${errorCode(error)}).`);
}

/**
 * Imports a folder tree through the same ingest step as any upload. Files that already exist are skipped,
 * so it can be run again.
 */
export class Import {
  constructor(
    private readonly app: Services,
    private readonly actor: Actor,
    private readonly options: ImportOptions,
    private readonly observer: Observer,
  ) {}

  async run(folder: string): Promise<void> {
    if (!(await stat(folder).catch(() => undefined))?.isDirectory())
      throw new AppError('folder_not_found', `${folder} is not a folder.`);
    const { config } = this.app.core;
    const { bucket, path = '', isPublic } = this.options;
    // Check the bucket and the plan once, so that a mistake gives one error rather than one for each file.
    await this.app.uploads.admit(this.actor, 'file', 0, { bucket, isPublic });
    const roots = [...config.stores.values()].flatMap((store) =>
      store.driver === 'local' ? store.roots : [],
    );
    const own = await Promise.all([config.home, ...roots].map((root) => realpath(root).catch(() => root)));
    await forEachConcurrently(walk(Buffer.from(await realpath(folder)), parseFolder(path), own), (found) =>
      this.importEntry(found).catch((error) => {
        if (!(error instanceof AppError) || FATAL.includes(error.kind)) throw error;
        this.observer.skipped(found.path, error.message, true);
      }),
    );
  }

  private async importEntry(found: WalkEntry): Promise<void> {
    const { assets, uploads, folders } = this.app;
    const { bucket, isPublic, overwrite } = this.options;
    const { path } = found;
    if (found.kind === 'skipped') return this.observer.skipped(path, found.reason, found.isFailure);
    if (found.kind === 'empty folder')
      return void (path && (await folders.create(this.actor, { bucket, path })));

    await using file = await open(found.source).catch((error) => Promise.reject(unreadable(error)));
    const { size } = await file.stat();
    const present = await assets.stat(this.actor, bucket, path).catch((error) => {
      if (!hasCode(error, 'asset_not_found')) throw error;
    });
    if (present?.original.size === size && present.original.sha256 === (await hashBody(readChunks(file))))
      return this.observer.done('present', size);
    if (present && !overwrite)
      return this.observer.skipped(
        path,
        'The library has other content at this path. --overwrite replaces it.',
        true,
      );
    // With `overwrite`, another account's file at the path is a refusal, rather than a new numbered copy on each run.
    await uploads.ingest(this.actor, {
      filename: path,
      size,
      body: readChunks(file),
      options: () => ({ bucket, path, isPublic, overwrite: true }),
    });
    this.observer.done('written', size);
  }
}
