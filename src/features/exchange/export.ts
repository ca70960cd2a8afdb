import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { forEachConcurrently } from '../../shared/lib/concurrency.ts';
import { isBadCopy } from '../_core/blobs/index.ts';
import { AppError, errorCode, errorMessage } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Assets } from '../assets/index.ts';
import type { Observer } from './import.ts';
import { type ExportedAsset, liveFiles } from './repository.ts';
import { Tree } from './tree.ts';

const MANIFEST = 'manifest.json';

/**
 * Writes every original as ORGANISATION/BUCKET/PATH, and a manifest with the metadata that files and
 * folders cannot hold.
 */
export class Export {
  private readonly tree: Tree;

  constructor(
    private readonly app: { core: Pick<Core, 'database' | 'scanner'>; assets: Assets },
    private readonly root: string,
    private readonly observer: Observer,
  ) {
    this.tree = new Tree(root);
  }

  async run(organisations: { id: string; name: string }[]): Promise<void> {
    await mkdir(this.root, { recursive: true });
    if ((await readdir(this.root)).length > 0)
      throw new AppError('not_empty', `${this.root} is not empty. Export to a new folder.`);
    await using manifest = (await this.tree.create([], MANIFEST)).file;
    let writing = manifest.write(`{"format":1,"exportedAt":"${new Date().toISOString()}","files":[`);
    let separator = '';
    for (const { id, name } of organisations) {
      await forEachConcurrently(liveFiles(this.app.core.database.queries, id), async (asset) => {
        const entry = `\n${JSON.stringify({ ...(await this.write(name, asset)), organisation: name, ...(await this.describe(asset)) })}`;
        const line = separator + entry;
        separator = ',';
        writing = writing.then(() => manifest.write(line));
        await writing;
      });
    }
    await writing;
    await manifest.write('\n]}\n');
  }

  private async write(
    organisation: string,
    asset: ExportedAsset,
  ): Promise<{ file: string | null; skipped?: string }> {
    const folders = [organisation, asset.bucket, ...asset.folder.split('/').slice(0, -1)];
    const { path, file } = await this.tree.create(folders, asset.name);
    try {
      await using _closing = file;
      for await (const chunk of this.app.core.scanner.readClean(asset)) await file.writeFile(chunk);
      await file.utimes(asset.updatedAt, asset.updatedAt);
    } catch (error) {
      await rm(join(this.root, path));
      if (!isBadCopy(error) && !['not_found', 'file_quarantined'].includes(errorCode(error) ?? ''))
        throw error;
      this.observer.skipped(path, errorMessage(error), true);
      return { file: null, skipped: errorMessage(error) };
    }
    this.observer.done('written', asset.size);
    return { file: path };
  }

  private async describe(asset: ExportedAsset): Promise<object> {
    const {
      id,
      bucket,
      folder,
      name,
      originalName,
      mimeType,
      size,
      sha256,
      isPublic,
      owner,
      title,
      alt,
      tags,
      custom,
      focalPoint,
      createdAt,
      updatedAt,
    } = asset;
    const uses = (await this.app.assets.uses.list(this.app.core.database.queries, id)).map(
      ({ type, id, name }) => ({ type, id, name }),
    );
    return {
      id,
      bucket,
      path: folder + name,
      originalName,
      mimeType,
      size,
      sha256,
      isPublic,
      owner,
      title,
      alt,
      tags,
      customMetadata: custom,
      focalPoint,
      uses,
      createdAt,
      updatedAt,
    };
  }
}
