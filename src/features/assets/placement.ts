import { tagName } from '../../shared/lib/names.ts';
import { type Actor, reaches } from '../_core/auth/index.ts';
import type { Ledger } from '../_core/blobs/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { newId, newToken } from '../_core/ids.ts';
import type { Place } from './paths.ts';
import { type AssetRow, highestNumber, insertAsset, lockAssetAt, updateAsset } from './repository.ts';
import type { Uses } from './uses.ts';

export type Content = Pick<AssetRow, 'blobId' | 'mimeType' | 'charset' | 'originalName'>;

export interface Destination extends Place {
  bucketId: string;
  /** Unset: private for a new asset, unchanged for an overwritten one. */
  isPublic: boolean | undefined;
  overwrite: boolean;
  /** Deleted after 24 hours, unless a record has taken it by then. */
  temporary: boolean;
}

const TEMPORARY_MS = 24 * 3600_000;

export function pathTaken({ folder, name }: Place): AppError {
  return new AppError('conflict', 'path_taken', `Another file is at "${folder}${name}".`, {
    details: { field: 'path' },
  });
}

async function insertNumbered(trx: Transaction, row: AssetRow): Promise<AssetRow> {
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

/** Gives a blob its asset: at the path if that is free, else under a numbered name or over the file there. */
export async function placeAsset(
  trx: Transaction,
  { ledger, uses }: { ledger: Ledger; uses: Uses },
  actor: Actor,
  content: Content,
  to: Destination,
): Promise<AssetRow> {
  const now = new Date();
  const row: AssetRow = {
    ...content,
    id: newId(),
    organisationId: actor.organisationId,
    ownerId: actor.userId,
    bucketId: to.bucketId,
    folder: to.folder,
    name: to.name,
    numberedFrom: null,
    number: null,
    isPublic: to.isPublic ?? false,
    isPublicByUse: false,
    isForRecord: false,
    isReadOnly: false,
    focalPoint: null,
    expiresAt: to.temporary ? new Date(now.getTime() + TEMPORARY_MS) : null,
    urlKey: newToken(),
    createdAt: now,
    updatedAt: now,
  };
  for (;;) {
    const inserted = await insertAsset(trx, row);
    if (inserted) return inserted;
    if (!to.overwrite) return insertNumbered(trx, row);
    const occupant = await lockAssetAt(trx, to.bucketId, to);
    // Deleted since the insert met it.
    if (!occupant) continue;
    if (!reaches(actor, occupant)) throw pathTaken(to);
    if (occupant.isReadOnly)
      throw new AppError(
        'locked',
        'asset_read_only',
        `"${occupant.name}" is read-only, and cannot be replaced.`,
      );
    const expiresAt = occupant.expiresAt && row.expiresAt;
    const replaced = await updateAsset(trx, occupant.id, {
      ...content,
      urlKey: row.urlKey,
      focalPoint: null,
      expiresAt,
    });
    await uses.requireFit(trx, occupant.id);
    if (to.isPublic !== undefined) await uses.setVisibility(trx, occupant, to.isPublic);
    await ledger.release(trx, [occupant.blobId]);
    return replaced;
  }
}
