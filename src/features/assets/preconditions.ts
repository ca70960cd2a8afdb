import { type Actor, reachesFile } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import {
  checkWritePreconditions,
  type Preconditions,
  type Validators,
} from '../_core/input/preconditions.ts';
import type { Place } from './paths.ts';
import { type AssetRecord, findRecordAt, findRecords } from './repositories/assets.ts';

/** The ETag and Last-Modified that `GET /api/assets/:id/content` sends. */
function assetValidators({ sha256, updatedAt }: AssetRecord): Validators {
  return { etag: `"${sha256}"`, lastModified: updatedAt };
}

/**
 * Throws a 412 error unless the asset meets the preconditions. Lock the asset's row first if a write
 * depends on this.
 */
export async function checkAssetPreconditions(
  db: Queries,
  id: string,
  preconditions: Preconditions | undefined,
): Promise<void> {
  if (!preconditions) return;
  const [record] = await findRecords(db, [id]);
  checkWritePreconditions(preconditions, record && assetValidators(record));
}

/** Refuses an upload before its bytes are sent. `placeAsset` checks again when the upload commits. */
export async function checkDestinationPreconditions(
  db: Queries,
  actor: Actor,
  to: Place & { bucketId: string; replaces?: { id: string }; preconditions?: Preconditions },
): Promise<void> {
  if (!to.preconditions) return;
  if (to.replaces) return checkAssetPreconditions(db, to.replaces.id, to.preconditions);
  const occupant = await findRecordAt(db, to.bucketId, to);
  if (occupant && !reachesFile(actor, occupant)) return;
  checkWritePreconditions(to.preconditions, occupant && assetValidators(occupant));
}
