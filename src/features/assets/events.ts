// Turns all the writes that one transaction makes to an asset into a single journal event.
import { type Entry, note, type Row, type Transaction } from '../_core/database/index.ts';

type AssetRow = Row<'assets'>;

const WATCHED: Record<string, (asset: AssetRow) => unknown> = {
  path: ({ folder, name }) => folder + name,
  isPublic: (asset) => asset.isPublic,
  isLocked: (asset) => asset.isLocked,
  title: (asset) => asset.title,
  alt: (asset) => asset.alt,
  tags: (asset) => asset.tags,
  customMetadata: (asset) => asset.custom,
  focalPoint: (asset) => asset.focalPoint,
  edit: ({ edit }) => edit && [edit.crop, edit.flip, edit.rotate],
  ownerId: (asset) => asset.ownerId,
};

const originals = new WeakMap<Transaction, Map<string, AssetRow | undefined>>();

export function assetEntry(action: string, asset: AssetRow, more?: Entry['details']): Entry {
  const { organisationId, id, folder, name, bucketId, mimeType, size, isPublic, ownerId, version } = asset;
  return {
    organisationId,
    action,
    targetId: id,
    target: folder + name,
    details: { bucketId, mimeType, size, isPublic, ownerId, version, ...more },
  };
}

function entriesFor(before: AssetRow | undefined, after: AssetRow | undefined): Entry[] {
  if (!before) return after ? [assetEntry('asset.created', after)] : [];
  if (!after) return [assetEntry('asset.deleted', before)];
  if (!before.trashedAt !== !after.trashedAt)
    return [assetEntry(after.trashedAt ? 'asset.trashed' : 'asset.restored', after)];
  const changed = Object.entries(WATCHED).flatMap(([field, read]) =>
    Bun.deepEquals(read(before), read(after)) ? [] : [field],
  );
  const more = { changed, ...(changed.includes('path') && { previousPath: before.folder + before.name }) };
  if (before.version !== after.version) return [assetEntry('asset.replaced', after, more)];
  return changed.length > 0 ? [assetEntry('asset.updated', after, more)] : [];
}

/**
 * Whether a change makes public URLs stop working. Purging always counts, even from the trash, because
 * the event for a trashed folder may not have reached this file yet.
 */
function withdrawsUrls(before: AssetRow, after: AssetRow | undefined): boolean {
  if (!before.isPublic) return false;
  if (!after) return true;
  return !after.isPublic || after.urlKey !== before.urlKey || (!before.trashedAt && after.trashedAt !== null);
}

/** What the file's URLs by path are made of: its path, and its S3 key if that differs. */
export function servedPaths({
  folder,
  name,
  objectKey,
}: Pick<AssetRow, 'folder' | 'name' | 'objectKey'>): string[] {
  return objectKey ? [folder + name, objectKey] : [folder + name];
}

function withWithdrawal(entry: Entry, asset: AssetRow, { pathsOnly = false } = {}): Entry {
  const urlKey = pathsOnly ? undefined : asset.urlKey;
  return { ...entry, withdrawn: { urlKey, mimeType: asset.mimeType, paths: servedPaths(asset) } };
}

export function noteChange(
  trx: Transaction,
  before: AssetRow | undefined,
  after: AssetRow | undefined,
): void {
  const id = (before ?? after)?.id;
  if (!id) return;
  const known = originals.get(trx) ?? new Map<string, AssetRow | undefined>();
  originals.set(trx, known);
  if (!known.has(id)) known.set(id, before);
  const original = known.get(id);
  const entries = entriesFor(original, after);
  const hasMoved = original && after && original.folder + original.name !== after.folder + after.name;
  const pathsOnly = original && !withdrawsUrls(original, after);
  const isWithdrawn = original?.isPublic && (!pathsOnly || (hasMoved && !original.trashedAt));
  note(
    trx,
    isWithdrawn ? entries.map((entry) => withWithdrawal(entry, original, { pathsOnly })) : entries,
    id,
  );
}

export function noteQuarantine(
  trx: Transaction,
  asset: AssetRow,
  { verdict, finding }: Pick<Row<'blobs'>, 'verdict' | 'finding'>,
): void {
  if (!finding) return;
  const entry = assetEntry('asset.quarantined', asset, { verdict, finding });
  note(trx, asset.isPublic ? withWithdrawal(entry, asset) : entry, `${asset.id} quarantine`);
}
