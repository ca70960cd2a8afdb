import type { Actor } from '../_core/auth/index.ts';
import { countRows, type Queries, type Row } from '../_core/database/index.ts';
import { reachableBy } from '../assets/index.ts';

export function listQuarantinedIds(
  db: Queries,
  actor: Actor,
  limit: number,
  below: string | undefined,
): Promise<{ id: string }[]> {
  const held = db
    .selectFrom('blobs')
    .select('blobs.id')
    .where('blobs.organisationId', '=', actor.organisationId)
    .where('finding', 'is not', null);
  const all = db
    .selectFrom('assets')
    .select('assets.id')
    .where('blobId', 'in', held)
    .where('trashedAt', 'is', null)
    .where(reachableBy(actor));
  return (below ? all.where('assets.id', '<', below) : all)
    .orderBy('assets.id', 'desc')
    .limit(limit)
    .execute();
}

export async function hasQuarantine(db: Queries, organisationId: string): Promise<boolean> {
  const held = db
    .selectFrom('blobs')
    .select('id')
    .where('organisationId', '=', organisationId)
    .where('finding', 'is not', null);
  return (await held.limit(1).execute()).length > 0;
}

export function listAssetsByBlob(db: Queries, blobId: string): Promise<Row<'assets'>[]> {
  return db.selectFrom('assets').selectAll().where('blobId', '=', blobId).execute();
}

/**
 * Lists the blobs with this verdict in the order of their ids. For a null verdict, it lists only blobs that
 * an asset uses.
 */
export function listBlobsByVerdict(
  db: Queries,
  verdict: 'clean' | null,
  limit: number,
  after: string | undefined,
): Promise<{ blobId: string; size: number; sha256: string }[]> {
  const all = db
    .selectFrom('blobs')
    .select(['id as blobId', 'size', 'sha256'])
    .where('verdict', verdict ? '=' : 'is', verdict)
    // Clean blobs are listed even without an asset, since earlier versions can be downloaded too.
    .$if(verdict === null, (query) =>
      query.where((row) =>
        row.exists(row.selectFrom('assets').select('assets.id').whereRef('assets.blobId', '=', 'blobs.id')),
      ),
    );
  return (after ? all.where('id', '>', after) : all).orderBy('id').limit(limit).execute();
}

export function countUnencrypted(db: Queries, organisationId: string): Promise<number> {
  return countRows(
    db
      .selectFrom('blobLocations')
      .where('organisationId', '=', organisationId)
      .where('state', '=', 'stored')
      .where('keyId', 'is', null),
  );
}
