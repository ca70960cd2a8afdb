import { sql, type Updateable } from 'kysely';
import { deleteInBatches } from '../_core/database/delete-in-batches.ts';
import { prepared, type Queries, type Row, type Tables, type Transaction } from '../_core/database/index.ts';
import { startsWith } from '../assets/index.ts';

export type WebhookRow = Row<'webhooks'>;
export type DeliveryRow = Row<'webhookDeliveries'>;

export function listWebhooks(db: Queries, organisationId: string): Promise<WebhookRow[]> {
  return db
    .selectFrom('webhooks')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .orderBy('id')
    .execute();
}

const selectLocked = prepared((db, { organisationId }: { organisationId: string }) =>
  db.selectFrom('webhooks').selectAll().where('organisationId', '=', organisationId).forKeyShare(),
);

/**
 * Lists an organisation's webhooks, and keeps them from being deleted until `trx` has queued its
 * deliveries.
 */
export function lockWebhooks(trx: Transaction, organisationId: string): Promise<WebhookRow[]> {
  return selectLocked(trx, { organisationId });
}

export async function saveWebhook(trx: Transaction, row: WebhookRow): Promise<void> {
  const changing = { url: row.url, events: JSON.stringify(row.events) };
  await trx
    .insertInto('webhooks')
    .values({ ...row, ...changing })
    .onConflict((conflict) => conflict.column('id').doUpdateSet(changing))
    .execute();
}

export async function deleteWebhook(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('webhooks').where('id', '=', id).execute();
}

export function findBucket(
  db: Queries,
  id: string,
): Promise<Pick<Row<'buckets'>, 'name' | 'servesByPath'> | undefined> {
  return db.selectFrom('buckets').select(['name', 'servesByPath']).where('id', '=', id).executeTakeFirst();
}

export type PublicFile = Pick<Row<'assets'>, 'id' | 'urlKey' | 'mimeType' | 'folder' | 'name' | 'objectKey'>;

/** A page may be short, or empty, without being the last. */
export interface PublicFilePage {
  files: PublicFile[];
  nextAfterId: string | undefined;
}

/** How many of the organisation's files one query examines, however few of them match. */
const SCAN_WINDOW = 5000;

/** The files in and below a folder, in the order of their ids. */
export type FileRange = {
  organisationId: string;
  bucketId: string;
  folder: string;
  ownerId?: string;
  afterId?: string;
  /** Set if only URLs by path are withdrawn: those that the files had while `folder` was at this path. */
  formerFolder?: string;
};

/** Includes files in the trash, and those of a private bucket that are marked public. */
export async function listPublicFiles(db: Queries, range: FileRange, limit: number): Promise<PublicFilePage> {
  const { organisationId, bucketId, folder, ownerId, afterId } = range;
  const all = db.selectFrom('assets').where('organisationId', '=', organisationId);
  const rest = afterId ? all.where('id', '>', afterId) : all;
  const last = await rest.select('id').orderBy('id').limit(1).offset(SCAN_WINDOW).executeTakeFirst();
  let query = (last ? rest.where('id', '<=', last.id) : rest)
    .select(['id', 'urlKey', 'mimeType', 'folder', 'name', 'objectKey'])
    .where('bucketId', '=', bucketId)
    .where('isPublic', '=', true)
    .where(startsWith('folder', folder));
  if (ownerId) query = query.where('ownerId', '=', ownerId);
  const files = await query.orderBy('id').limit(limit).execute();
  return { files, nextAfterId: files[limit - 1]?.id ?? last?.id };
}

export async function insertDelivery(
  trx: Transaction,
  row: Omit<DeliveryRow, 'status' | 'error' | 'attemptedAt'>,
): Promise<void> {
  await trx.insertInto('webhookDeliveries').values(row).execute();
}

export function findDelivery(
  db: Queries,
  id: string,
): Promise<(DeliveryRow & Pick<WebhookRow, 'url' | 'secret'>) | undefined> {
  return db
    .selectFrom('webhookDeliveries')
    .innerJoin('webhooks', 'webhooks.id', 'webhookDeliveries.webhookId')
    .selectAll('webhookDeliveries')
    .select(['url', 'secret'])
    .where('webhookDeliveries.id', '=', id)
    .executeTakeFirst();
}

export async function updateDelivery(
  db: Queries,
  id: string,
  changes: Updateable<Tables['webhookDeliveries']>,
): Promise<void> {
  await db.updateTable('webhookDeliveries').set(changes).where('id', '=', id).execute();
}

export function listDeliveries(
  db: Queries,
  webhookId: string,
  limit: number,
  below: string | undefined,
): Promise<DeliveryRow[]> {
  const all = db.selectFrom('webhookDeliveries').selectAll().where('webhookId', '=', webhookId);
  return (below ? all.where('id', '<', below) : all).orderBy('id', 'desc').limit(limit).execute();
}

export async function deleteDeliveries(db: Queries, before: Date): Promise<void> {
  await deleteInBatches(db, 'webhookDeliveries', ['id'], sql`created_at < ${before}`);
}

export async function clearLog(db: Queries, webhookId: string): Promise<void> {
  await deleteInBatches(
    db,
    'webhookDeliveries',
    ['id'],
    sql`webhook_id = ${webhookId} and state <> 'pending'`,
  );
}
