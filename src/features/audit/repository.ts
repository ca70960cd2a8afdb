import { type Insertable, sql } from 'kysely';
import {
  type Author,
  type Entry,
  prepared,
  type Queries,
  type Row,
  type Tables,
  type Transaction,
} from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';

export interface AuditFilter {
  /** An action such as `asset.created`, or a prefix such as `asset`. */
  action?: string;
  actorId?: string;
  targetId?: string;
}

const ROWS_PER_INSERT = 500;

const insertEvent = prepared((db, row: Insertable<Tables['auditEvents']>) =>
  db.insertInto('auditEvents').values(row),
);

export async function insertEvents(
  trx: Transaction,
  entries: Entry[],
  author: Author | undefined,
): Promise<void> {
  const who = {
    actorId: author?.userId ?? null,
    actorName: author?.name ?? null,
    address: author?.address ?? null,
  };
  const rows = entries.map(({ details = {}, withdrawn: _, ...entry }) => ({
    ...entry,
    ...who,
    id: newId(),
    details: JSON.stringify(details),
    createdAt: new Date(),
  }));
  const [first, second] = rows;
  if (first && !second) return void (await insertEvent(trx, first));
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT)
    await trx
      .insertInto('auditEvents')
      .values(rows.slice(start, start + ROWS_PER_INSERT))
      .execute();
}

export function listEvents(
  db: Queries,
  organisationId: string,
  { action, actorId, targetId }: AuditFilter,
  limit: number,
  below: string | undefined,
): Promise<Row<'auditEvents'>[]> {
  let query = db.selectFrom('auditEvents').selectAll().where('organisationId', '=', organisationId);
  if (action) query = query.where(sql<boolean>`action || '.' like ${`${action}.%`}`);
  if (actorId) query = query.where('actorId', '=', actorId);
  if (targetId) query = query.where('targetId', '=', targetId);
  if (below) query = query.where('id', '<', below);
  return query.orderBy('id', 'desc').limit(limit).execute();
}
