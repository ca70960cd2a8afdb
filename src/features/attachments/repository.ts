import type { Queries, Row, Transaction } from '../_core/database/index.ts';
import type { TagRules } from './schemas.ts';

export type ListRow = Row<'attachmentLists'>;
export type RecordAddress = Pick<ListRow, 'objectType' | 'objectId'>;

export async function listCustomRules(db: Queries, organisationId: string): Promise<Map<string, TagRules>> {
  const rows = await db
    .selectFrom('attachmentTags')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .orderBy('name')
    .execute();
  return new Map(rows.map((row) => [row.name, row.rules]));
}

export async function saveRules(
  trx: Transaction,
  organisationId: string,
  name: string,
  value: TagRules,
): Promise<void> {
  const rules = JSON.stringify(value);
  await trx
    .insertInto('attachmentTags')
    .values({ organisationId, name, rules })
    .onConflict((conflict) => conflict.columns(['organisationId', 'name']).doUpdateSet({ rules }))
    .execute();
}

export async function deleteRules(trx: Transaction, organisationId: string, name: string): Promise<void> {
  await trx
    .deleteFrom('attachmentTags')
    .where('organisationId', '=', organisationId)
    .where('name', '=', name)
    .execute();
}

/**
 * Attaching takes this lock shared and changing a tag takes it exclusively, so no file is attached under
 * outdated rules.
 */
export async function lockRules(
  trx: Transaction,
  organisationId: string,
  mode: 'read' | 'change',
): Promise<void> {
  const query = trx.selectFrom('organisations').select('id').where('id', '=', organisationId);
  await (mode === 'read' ? query.forShare() : query.forNoKeyUpdate()).execute();
}

export function listAttachmentLists(
  db: Queries,
  organisationId: string,
  { objectType, objectId }: RecordAddress,
  lock = false,
): Promise<ListRow[]> {
  const query = db
    .selectFrom('attachmentLists')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .where('objectType', '=', objectType)
    .where('objectId', '=', objectId)
    .orderBy('tag');
  return (lock ? query.forUpdate() : query).execute();
}

export async function nextListWithTag(
  db: Queries,
  organisationId: string,
  tag: string,
  after?: string,
): Promise<ListRow | undefined> {
  const query = db
    .selectFrom('attachmentLists')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .where('tag', '=', tag);
  return (after ? query.where('id', '>', after) : query).orderBy('id').limit(1).executeTakeFirst();
}

/** Locks the list at this address and returns it, creating it first if needed. */
export function lockOrCreateList(trx: Transaction, list: ListRow): Promise<ListRow> {
  return trx
    .insertInto('attachmentLists')
    .values(list)
    .onConflict((conflict) =>
      conflict.columns(['organisationId', 'objectType', 'objectId', 'tag']).doUpdateSet({ tag: list.tag }),
    )
    .returningAll()
    .executeTakeFirstOrThrow();
}

export async function listAssetIds(db: Queries, listId: string): Promise<string[]> {
  const rows = await db
    .selectFrom('attachments')
    .select('assetId')
    .where('listId', '=', listId)
    .orderBy('sortOrder')
    .execute();
  return rows.map((row) => row.assetId);
}

/** Replaces a list's files. A list with no files is deleted. */
export async function saveList(
  trx: Transaction,
  { id: listId, organisationId }: ListRow,
  assetIds: string[],
): Promise<void> {
  await trx.deleteFrom('attachments').where('listId', '=', listId).execute();
  if (assetIds.length === 0) await trx.deleteFrom('attachmentLists').where('id', '=', listId).execute();
  else
    await trx
      .insertInto('attachments')
      .values(assetIds.map((assetId, sortOrder) => ({ organisationId, listId, assetId, sortOrder })))
      .execute();
}

export function listsUsing(db: Queries, assetIds: string[]): Promise<(ListRow & { assetId: string })[]> {
  return db
    .selectFrom('attachments')
    .innerJoin('attachmentLists', 'attachmentLists.id', 'attachments.listId')
    .selectAll('attachmentLists')
    .select('assetId')
    .where('assetId', 'in', assetIds)
    .execute();
}

export async function isAccount(db: Queries, organisationId: string, id: string): Promise<boolean> {
  return Boolean(
    await db
      .selectFrom('users')
      .select('id')
      .where('organisationId', '=', organisationId)
      .where('id', '=', id)
      .executeTakeFirst(),
  );
}

export function lockListOwnedBy(
  trx: Transaction,
  organisationId: string,
  ownerId: string,
): Promise<ListRow | undefined> {
  return trx
    .selectFrom('attachmentLists')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .where('ownerId', '=', ownerId)
    .limit(1)
    .forUpdate()
    .executeTakeFirst();
}
