// A customer's folder is `customers/ID/`. Staff know it by the customer's name.
import type { Actor } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { isId } from '../_core/ids.ts';
import { findAccountNames } from './customer-repository.ts';
import type { Folder } from './schemas.ts';

/** The id of the customer whose folder this is, if the actor may learn that customer's name. */
function findCustomerId(actor: Actor, path: string): string | undefined {
  const id = /^customers\/([^/]+)\/$/.exec(path)?.[1];
  const mayKnow = actor.role === 'admin' || actor.role === 'member' || id === actor.userId;
  return id && isId(id) && mayKnow && !actor.grant ? id : undefined;
}

/** Gives each customer's folder that customer's name as its `displayName`. */
export async function nameCustomerFolders<Named extends Pick<Folder, 'path' | 'displayName'>>(
  db: Queries,
  actor: Actor,
  folders: Named[],
): Promise<Named[]> {
  const ids = folders.flatMap(({ path }) => findCustomerId(actor, path) ?? []);
  if (ids.length === 0) return folders;
  const names = await findAccountNames(db, actor.organisationId, ids);
  return folders.map((folder) => {
    const displayName = names.get(findCustomerId(actor, folder.path) ?? '');
    return displayName ? { ...folder, displayName } : folder;
  });
}
