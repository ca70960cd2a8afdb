import { type Actor, reaches } from '../_core/auth/index.ts';
import type { Queries, Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId } from '../_core/ids.ts';
import type { Assets } from '../assets/index.ts';
import type { DocumentRow, PackageRow, RequirementRow } from './repository.ts';
import * as repository from './repository.ts';

export interface PackageContents {
  row: PackageRow;
  requirements: RequirementRow[];
  documents: DocumentRow[];
}

export function requireItem<Item extends { id: string }>(
  items: Item[],
  id: string,
  what: 'requirement' | 'document',
): Item {
  const item = items.find((candidate) => candidate.id === id);
  if (!item) throw new AppError(`${what}_not_found`, `The package has no ${what} with the id "${id}".`);
  return item;
}

export async function requirePackage(
  db: Queries,
  actor: Actor,
  id: string,
  { lock = false } = {},
): Promise<PackageRow> {
  const row = isId(id) ? await repository.findPackage(db, id, lock) : undefined;
  if (!row || !reaches(actor, row))
    throw new AppError('package_not_found', `There is no package with the id "${id}".`);
  return row;
}

/** Locks a package, so that concurrent changes run one after another, and returns its contents. */
export async function lockPackage(trx: Transaction, actor: Actor, id: string): Promise<PackageContents> {
  const row = await requirePackage(trx, actor, id, { lock: true });
  return {
    row,
    requirements: await repository.listRequirements(trx, [id]),
    documents: await repository.listDocuments(trx, id),
  };
}

/** Runs `work` in a transaction that holds the package's lock and may detach files. */
export function editPackage<T>(
  assets: Assets,
  actor: Actor,
  id: string,
  work: (trx: Transaction, contents: PackageContents) => Promise<T>,
): Promise<T> {
  return assets.uses.transact(async (trx) => work(trx, await lockPackage(trx, actor, id)), actor);
}
