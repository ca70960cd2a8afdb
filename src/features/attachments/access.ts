import { type Actor, confinedFolder, reaches, requireStaff } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { findRecords, isShownInRecord } from '../assets/index.ts';
import type { ListRow, RecordAddress } from './repository.ts';

/** The object type under which an account's own files, such as its avatar, are attached. */
export const ACCOUNT_TYPE = 'user';

export function requireListOwner(actor: Actor, list: ListRow): void {
  if (reaches(actor, list)) return;
  throw new AppError(
    'attachments_of_another',
    `The "${list.tag}" files of this record belong to another account.`,
  );
}

function isCustomersAccount(actor: Actor, { objectType, objectId }: RecordAddress): boolean {
  return (
    actor.role === 'customer' && !actor.grant && objectType === ACCOUNT_TYPE && objectId === actor.userId
  );
}

/** Throws unless the actor may use this record. Customers may attach files only to their own account. */
export function requireRecord(actor: Actor, record: RecordAddress): void {
  if (!isCustomersAccount(actor, record)) requireStaff(actor);
}

/**
 * Returns the files in buckets that the app cannot access. The app does not see them, so its changes
 * leave them attached.
 */
export async function findHiddenFiles(db: Queries, actor: Actor, assetIds: string[]): Promise<string[]> {
  if (!actor.grant?.bucketIds) return [];
  const records = await findRecords(db, assetIds);
  const hidden = new Set(records.filter((file) => !isShownInRecord(actor, file)).map(({ id }) => id));
  return assetIds.filter((id) => hidden.has(id));
}

export function isListVisible(actor: Actor, list: ListRow): boolean {
  return reaches(actor, list) && (!confinedFolder(actor) || isCustomersAccount(actor, list));
}
