import { tagName } from '../../shared/lib/names.ts';
import { type Actor, reachesFile } from '../_core/auth/index.ts';
import type { Ledger } from '../_core/blobs/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { newId, newToken } from '../_core/ids.ts';
import { checkWritePreconditions, type Preconditions } from '../_core/input/preconditions.ts';
import { requireRoomForFile } from './folder-limits.ts';
import type { Place } from './paths.ts';
import { requireReachable, requireReplaceable } from './policy.ts';
import { checkAssetPreconditions } from './preconditions.ts';
import {
  type AssetRow,
  highestNumber,
  insertAsset,
  lockAsset,
  lockAssetAt,
  type NewAsset,
  updateAsset,
} from './repositories/assets.ts';
import { findAssetBucket } from './repositories/buckets.ts';
import { keepVersion } from './repositories/versions.ts';
import type { Uses } from './uses.ts';

export type Content = Pick<AssetRow, 'blobId' | 'size' | 'mimeType' | 'charset' | 'originalName'>;

export interface Destination extends Place {
  bucketId: string;
  /** If undefined, a new asset gets `isPublicByDefault` and an overwritten one keeps its visibility. */
  isPublic: boolean | undefined;
  isPublicByDefault: boolean;
  overwrite: boolean;
  /** A temporary file is deleted after 24 hours, unless it has been attached to a record by then. */
  temporary: boolean;
  /**
   * Replaces this asset's content instead of using the path. With `ifVersion`, the asset must still have
   * that version.
   */
  replaces?: { id: string; ifVersion?: number };
  /** The conditions that the replaced asset, or otherwise the file at the path, must meet. */
  preconditions?: Preconditions;
}

interface PlacementDeps {
  ledger: Ledger;
  uses: Uses;
}

/** How often an upload tries a path whose file keeps being deleted and created by other requests. */
const MAX_ATTEMPTS = 100;
const TEMPORARY_MS = 24 * 3600_000;

export function pathTakenError({ folder, name }: Place): AppError {
  return new AppError('path_taken', `Another file is at "${folder}${name}".`, {
    details: { field: 'path' },
  });
}

export function newAssetRow(
  actor: Actor,
  content: Content,
  to: Place & { bucketId: string; isPublic: boolean; temporary?: boolean },
): NewAsset {
  const now = new Date();
  return {
    ...content,
    id: newId(),
    organisationId: actor.organisationId,
    ownerId: actor.userId,
    bucketId: to.bucketId,
    folder: to.folder,
    name: to.name,
    objectKey: null,
    numberedFrom: null,
    number: null,
    isPublic: to.isPublic,
    isPublicByUse: false,
    isForRecord: false,
    isReadOnly: false,
    isLocked: false,
    trashedAt: null,
    title: '',
    alt: '',
    tags: [],
    custom: {},
    downloads: 0,
    lastAccessedAt: null,
    version: 1,
    focalPoint: null,
    edit: null,
    formerAddress: null,
    expiresAt: to.temporary ? new Date(now.getTime() + TEMPORARY_MS) : null,
    urlKey: newToken(),
    createdAt: now,
    updatedAt: now,
  };
}

async function insertNumbered(trx: Transaction, row: NewAsset): Promise<AssetRow> {
  for (let number = (await highestNumber(trx, row.bucketId, row)) + 1; ; number++) {
    const inserted = await insertAsset(trx, {
      ...row,
      name: tagName(row.name, ` (${number})`),
      numberedFrom: row.name,
      number,
    });
    if (inserted) return inserted;
  }
}

/**
 * Returns the asset's name if it is free in the folder, and otherwise a numbered name such as `a
 * (1).txt`.
 */
export async function findFreeName(
  trx: Transaction,
  asset: NewAsset,
): Promise<Pick<AssetRow, 'name' | 'numberedFrom' | 'number'>> {
  const { bucketId, folder, name, numberedFrom } = asset;
  if (!(await lockAssetAt(trx, bucketId, asset))) return { name, numberedFrom, number: asset.number };
  const first = { folder, name: numberedFrom ?? name };
  for (let number = (await highestNumber(trx, bucketId, first)) + 1; ; number++) {
    const numbered = tagName(first.name, ` (${number})`);
    if (!(await lockAssetAt(trx, bucketId, { folder, name: numbered })))
      return { name: numbered, numberedFrom: first.name, number };
  }
}

/**
 * Replaces an asset's content and keeps the old content as a version, if the bucket keeps any. The id and uses stay, but the URLs
 * change.
 */
export async function replaceContent(
  trx: Transaction,
  { ledger, uses }: PlacementDeps,
  asset: AssetRow,
  content: Content,
): Promise<AssetRow> {
  requireReplaceable(asset);
  const { keepsVersions } = await findAssetBucket(trx, asset);
  const dropped = keepsVersions ? await keepVersion(trx, asset) : [asset.blobId];
  const replaced = await updateAsset(trx, asset.id, {
    ...content,
    urlKey: newToken(),
    focalPoint: null,
    edit: null,
    version: asset.version + 1,
  });
  await uses.checkNewContent(trx, asset.id);
  await ledger.release(trx, dropped);
  return replaced;
}

/**
 * Creates an asset for a blob. If the path is taken, the new file gets a numbered name, or replaces the
 * content of the existing file when `overwrite` is set.
 */
export async function placeAsset(
  trx: Transaction,
  parts: PlacementDeps,
  actor: Actor,
  content: Content,
  to: Destination,
): Promise<AssetRow> {
  if (to.replaces) {
    const { id, ifVersion } = to.replaces;
    const asset = requireReachable(actor, id, await lockAsset(trx, id));
    await checkAssetPreconditions(trx, id, to.preconditions);
    if (ifVersion !== undefined && asset.version !== ifVersion) {
      throw new AppError(
        'content_changed',
        `"${asset.name}" was changed by another request meanwhile. Send this one again.`,
      );
    }
    return replaceContent(trx, parts, asset, content);
  }
  await requireRoomForFile(trx, { bucketId: to.bucketId, ownerId: actor.userId, path: to.folder });
  const row = newAssetRow(actor, content, { ...to, isPublic: to.isPublic ?? to.isPublicByDefault });
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const inserted = await insertAsset(trx, row);
    if (inserted) {
      // The path was free. If the request needs a file there, throwing undoes the insert.
      checkWritePreconditions(to.preconditions, undefined);
      return inserted;
    }
    if (!to.overwrite && !to.preconditions) return insertNumbered(trx, row);
    const occupant = await lockAssetAt(trx, to.bucketId, to);
    // The file that blocked the insert has been deleted since, so try again.
    if (!occupant) continue;
    if (!reachesFile(actor, occupant)) throw pathTakenError(to);
    await checkAssetPreconditions(trx, occupant.id, to.preconditions);
    if (!to.overwrite) return insertNumbered(trx, row);
    const replaced = await replaceContent(trx, parts, occupant, content);
    if (occupant.expiresAt) await updateAsset(trx, occupant.id, { expiresAt: row.expiresAt });
    if (to.isPublic !== undefined) await parts.uses.setVisibility(trx, actor, occupant, to.isPublic);
    return replaced;
  }
  throw pathTakenError(to);
}

/** Moves an asset into a folder. If its name is taken there, it gets a numbered name. */
export async function moveUnderFreeName(trx: Transaction, id: string, folder: string): Promise<void> {
  const asset = await lockAsset(trx, id);
  if (asset) await updateAsset(trx, id, { folder, ...(await findFreeName(trx, { ...asset, folder })) });
}
