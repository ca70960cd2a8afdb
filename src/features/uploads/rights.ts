import { type Actor, reachesFile, refreshActor, requireScopes } from '../_core/auth/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import type { AssetRow } from '../assets/index.ts';

/**
 * Call in the transaction that commits an upload. Sending a file can take hours, so the sender may have lost
 * access in the meantime. Returns the actor with its current rights.
 */
export async function confirmWriteAccess(trx: Transaction, actor: Actor, asset: AssetRow): Promise<Actor> {
  const current = await refreshActor(trx, actor);
  requireScopes(current, ['write']);
  if (reachesFile(current, asset)) return current;
  throw new AppError(
    'access_withdrawn',
    'Your access to this bucket or folder was withdrawn during the upload, so the file was not stored.',
  );
}
