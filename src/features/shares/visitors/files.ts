import { EntryNames } from '../../../shared/lib/entry-names.ts';
import { splitName } from '../../../shared/lib/names.ts';
import type { Queries } from '../../_core/database/index.ts';
import { AppError, hasCode } from '../../_core/errors.ts';
import { isId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import type { AssetRecord } from '../../assets/index.ts';
import { type Delivery, type ServedFile, streamZip, type Zip, type ZipEntry } from '../../delivery/index.ts';
import type { ShareRow } from '../repository.ts';
import { findVisibleFile, listVisibleFiles, listVisibleFolders, type Position } from './repository.ts';
import type { GalleryVisit, Visit } from './visits.ts';

export const PREVIEW_SIZES = ['xs', 'sm', 'md'] as const;

const MAX_ZIP_ENTRIES = 20_000;
const BATCH = 100;

function fileNotFound(): AppError {
  return new AppError('not_found', 'This file is not shared, or no longer is.');
}

/** Whether the file is an image of which Stowage has a copy without metadata. That includes camera RAW files. */
export function isPicture({ analysis, mimeType }: AssetRecord): boolean {
  return (
    analysis?.rendition === 'image' || (analysis?.rendition === 'preview' && mimeType.startsWith('image/'))
  );
}

/** A link to one file gives what the asset's `url` serves, which for a RAW or Photoshop file is its own bytes. */
export function downloadsAsCopy(share: ShareRow, file: AssetRecord): boolean {
  return !share.original && (share.assetId ? file.analysis?.rendition === 'image' : isPicture(file));
}

export async function requireSharedFile(db: Queries, visit: Visit, id: string): Promise<AssetRecord> {
  const file = visit.file ?? (isId(id) ? await findVisibleFile(db, visit, id) : undefined);
  if (file?.id !== id || visit.share.uploadRules?.hidesFiles) throw fileNotFound();
  return file;
}

/** Opens the bytes that a link gives. The caller checks the password, and counts downloads. */
export class SharedFiles {
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'database' | 'ledger'>,
    private readonly delivery: Delivery,
  ) {
    this.db = core.database.queries;
  }

  /** `name` is a preview size, or `view` for the whole file as a browser shows it. */
  async preview(visit: Visit, id: string, name: string): Promise<ServedFile> {
    const file = await requireSharedFile(this.db, visit, id);
    const size = PREVIEW_SIZES.find((known) => known === name);
    if (size) return this.delivery.openVariant(file, size);
    if (name !== 'view' || visit.share.maxDownloads !== null) throw fileNotFound();
    return { ...(await this.open(file, isPicture(file))), onDownload: undefined };
  }

  async download(visit: Visit, id: string): Promise<ServedFile> {
    const file = await requireSharedFile(this.db, visit, id);
    return this.open(file, downloadsAsCopy(visit.share, file));
  }

  /** A ZIP of a selection, or of `folder` within the shared one, with the folders below it. */
  async zip(visit: GalleryVisit, folder: string): Promise<Zip> {
    const { share } = visit;
    const entries: ZipEntry[] = [];
    const pending = share.uploadRules?.hidesFiles
      ? []
      : [{ path: share.folder + (share.assetIds ? '' : folder), prefix: '' }];
    const requireRoom = (): void => {
      if (entries.length + pending.length <= MAX_ZIP_ENTRIES) return;
      const message = `A ZIP holds at most ${MAX_ZIP_ENTRIES} files and folders. Download the folders inside one by one.`;
      throw new AppError('too_many_files', message);
    };
    for (const { path, prefix } of pending) {
      const names = new EntryNames();
      for (const child of await listVisibleFolders(this.db, visit, path, { limit: MAX_ZIP_ENTRIES }))
        pending.push({ path: child, prefix: `${prefix}${names.take(child.slice(path.length, -1))}/` });
      requireRoom();
      for await (const file of this.filesIn(visit, path)) {
        const entry = await this.toEntry(share, file);
        if (entry) entries.push({ ...entry, name: prefix + names.take(entry.name) });
        requireRoom();
      }
    }
    if (entries.length === 0) throw new AppError('not_found', 'There are no files to download.');
    return streamZip(entries);
  }

  private async *filesIn(visit: GalleryVisit, path: string): AsyncGenerator<AssetRecord> {
    let from: Position | undefined;
    do {
      await yieldIfBusy();
      const files = await listVisibleFiles(this.db, visit, path, { from, limit: BATCH });
      yield* files;
      from = files[BATCH - 1];
    } while (from);
  }

  /** Returns nothing for a file in which the scanner finds something only now. */
  private async toEntry(share: ShareRow, file: AssetRecord): Promise<ZipEntry | undefined> {
    await yieldIfBusy();
    const isCopy = downloadsAsCopy(share, file);
    const opened = await this.open(file, isCopy).catch((error) => {
      if (!hasCode(error, 'file_quarantined')) throw error;
    });
    if (!opened) return undefined;
    const { blobId, sha256 } = file;
    return {
      name: isCopy ? `${splitName(file.name)[0]}.webp` : file.name,
      size: opened.size,
      lastModified: file.createdAt,
      read: () => (isCopy ? opened.read() : this.core.ledger.readVerified({ blobId, sha256 })),
    };
  }

  private open(file: AssetRecord, asCopy: boolean): Promise<ServedFile> {
    return asCopy ? this.delivery.openVariant(file, 'full') : this.delivery.openAssetFile(file, 'original');
  }
}
