import { listVariants } from '../../_core/blobs/index.ts';
import type { Queries } from '../../_core/database/index.ts';
import { AppError } from '../../_core/errors.ts';
import { isId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { badCursor } from '../../_core/input/paging.ts';
import { type AssetRecord, parseFolder, servedMetadata, servedVariants } from '../../assets/index.ts';
import { folderExists, type ShareRow } from '../repository.ts';
import { downloadsAsCopy, isPicture, PREVIEW_SIZES, requireSharedFile } from './files.ts';
import type { SharedFile, SharedListing, SharedView } from './page-props.ts';
import { listVisibleFiles, listVisibleFolders, type Position } from './repository.ts';
import type { GalleryVisit, Visit } from './visits.ts';

const PAGE_SIZE = 100;

/** Folders come before files. A cursor names the last folder of a page, or its last file. */
function writeCursor(last: { folder: string } | Position): string {
  const text = 'id' in last ? `${last.id}/${last.sortName}` : `/${last.folder}`;
  return Buffer.from(text).toString('base64url');
}

function readCursor(cursor: string | undefined): { afterFolder?: string; from?: Position } {
  if (!cursor) return {};
  const [, id, rest] = /^([^/]*)\/([^\0]*)$/.exec(Buffer.from(cursor, 'base64url').toString()) ?? [];
  if (rest === undefined || (id && !isId(id))) throw badCursor();
  return id ? { from: { id, sortName: rest } } : { afterFolder: rest };
}

/** Describes what a link shows. Looking is not a download, because chat apps open every link that they see. */
export class SharedGallery {
  private readonly db: Queries;

  constructor(core: Pick<Core, 'database'>) {
    this.db = core.database.queries;
  }

  async list(visit: GalleryVisit, query: { folder?: string; cursor?: string }): Promise<SharedListing> {
    const { share, ownerId } = visit;
    const folder = share.assetIds ? '' : parseFolder(query.folder ?? '');
    const path = share.folder + folder;
    const { bucketId } = share;
    if (folder && bucketId && !(await folderExists(this.db, bucketId, path, ownerId)))
      throw new AppError('folder_not_found', 'This folder was moved or deleted.');

    const { afterFolder = '', from } = readCursor(query.cursor);
    const paths = from
      ? []
      : await listVisibleFolders(this.db, visit, path, { after: path + afterFolder, limit: PAGE_SIZE + 1 });
    const folders = paths.slice(0, PAGE_SIZE).map((child) => child.slice(path.length));
    if (paths.length > PAGE_SIZE)
      return { folder, folders, files: [], nextCursor: writeCursor({ folder: folders.at(-1) ?? '' }) };

    const files = await listVisibleFiles(this.db, visit, path, { from, limit: PAGE_SIZE + 1 });
    const last = files.length > PAGE_SIZE && files[PAGE_SIZE - 1];
    return {
      folder,
      folders,
      files: await this.present(share, files.slice(0, PAGE_SIZE)),
      nextCursor: last ? writeCursor(last) : null,
    };
  }

  /** One file, with its neighbours in its folder or selection. */
  async view(visit: Visit, id: string): Promise<SharedView> {
    const record = await requireSharedFile(this.db, visit, id);
    const neighbour = async (order: 'asc' | 'desc'): Promise<string | null> => {
      if (visit.file) return null;
      const folder = visit.share.assetIds ? visit.share.folder : record.folder;
      const [found] = await listVisibleFiles(this.db, visit, folder, { from: record, limit: 1, order });
      return found?.id ?? null;
    };
    const [file] = await this.present(visit.share, [record]);
    return { file: file as SharedFile, previousId: await neighbour('desc'), nextId: await neighbour('asc') };
  }

  private async present(share: ShareRow, records: AssetRecord[]): Promise<SharedFile[]> {
    const blobIds = records.filter(({ analysis }) => analysis).map(({ blobId }) => blobId);
    const stored = Map.groupBy(await listVariants(this.db, blobIds), ({ sourceId }) => sourceId);
    return records.map((record) => {
      const base = `/s/${share.token}/files/${record.id}`;
      const served = servedVariants(record, stored.get(record.blobId) ?? []);
      const full = served.find(({ recipe }) => recipe === 'full');
      const variants: SharedFile['variants'] = {};
      for (const size of PREVIEW_SIZES) {
        const found = served.find(({ recipe }) => recipe === size);
        if (found) variants[size] = { url: `${base}/${size}`, width: found.width, height: found.height };
      }
      // Playing or reading the whole file would get round a download limit, so such a link shows only previews.
      const isLimited = share.maxDownloads !== null;
      const largest = isLimited ? variants.md : full;
      const { placeholder, dominantColor, hasAlpha } = servedMetadata(record);
      return {
        id: record.id,
        name: record.name,
        alt: record.alt,
        size: downloadsAsCopy(share, record) ? full?.size : record.size,
        mimeType: isPicture(record) ? 'image/webp' : isLimited ? 'application/octet-stream' : record.mimeType,
        url: `${base}/${isLimited ? 'md' : 'view'}`,
        downloadUrl: `${base}/download`,
        metadata: { width: largest?.width, height: largest?.height, placeholder, dominantColor, hasAlpha },
        variants,
      };
    });
  }
}
