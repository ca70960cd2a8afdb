import { type Copy, copies } from '../_core/blobs/index.ts';
import { countRows, type Queries, type Row, type Transaction } from '../_core/database/index.ts';
import type { Damage, LocationState } from '../_core/database/schema/blobs.ts';
import type { DamageFinding, Usage } from './schemas.ts';

export type CheckRow = Row<'checks'>;

const PAGE = 200;
const NAMED_ASSETS = 1000;

export async function isRestoring(db: Queries): Promise<boolean> {
  return (
    (await db.selectFrom('installation').select('restoring').executeTakeFirstOrThrow()).restoring !== null
  );
}

export async function* damagedCopies(
  db: Queries,
  damage: Damage,
  organisationId?: string,
): AsyncGenerator<Copy> {
  let all = copies(db).where('damage', '=', damage).orderBy('blobLocations.id').limit(PAGE);
  if (organisationId) all = all.where('blobs.organisationId', '=', organisationId);
  for (
    let page = await all.execute();
    page.length > 0;
    page = await all.where('blobLocations.id', '>', page.at(-1)?.id ?? '').execute()
  ) {
    yield* page;
  }
}

export async function describeDamagedCopy(
  db: Queries,
  { store, key, sha256, size, blobId }: Copy,
): Promise<DamageFinding> {
  const sources = db.selectFrom('variants').select('sourceId').where('blobId', '=', blobId);
  const named = db.selectFrom('assets').select(['id', 'folder', 'name']).orderBy('id').limit(NAMED_ASSETS);
  const [originals, derived] = [
    await named.where('blobId', '=', blobId).execute(),
    await named.where('blobId', 'in', sources).execute(),
  ];
  const as = (role: DamageFinding['assets'][number]['as'], rows: typeof originals): DamageFinding['assets'] =>
    rows.map(({ id, folder, name }) => ({ id, path: folder + name, as: role }));
  const versions = db.selectFrom('assetVersions').select('assetId').where('blobId', '=', blobId);
  const earlier = await named.where('id', 'in', versions).execute();
  return {
    store,
    key,
    sha256,
    size,
    assets: [...as('original', originals), ...as('version', earlier), ...as('variant', derived)],
  };
}

/**
 * Returns the originals of a variant, each with the media type of an asset or an earlier version that uses
 * it.
 */
export async function listVariantSources(
  db: Queries,
  blobId: string,
): Promise<{ id: string; sha256: string; mimeType: string }[]> {
  const columns = ['blobId', 'mimeType'] as const;
  const sources = db.selectFrom('variants').select('sourceId').where('blobId', '=', blobId);
  const earlier = db.selectFrom('assetVersions').select(columns).where('blobId', 'in', sources);
  const typed = db.selectFrom('assets').select(columns).where('blobId', 'in', sources).unionAll(earlier);
  return db
    .selectFrom('variants')
    .innerJoin(typed.as('typed'), 'typed.blobId', 'variants.sourceId')
    .innerJoin('blobs', 'blobs.id', 'variants.sourceId')
    .select((row) => ['sourceId as id', 'sha256', row.fn.min('mimeType').as('mimeType')])
    .where('variants.blobId', '=', blobId)
    .groupBy(['sourceId', 'sha256'])
    .execute();
}

export function countDamaged(db: Queries, damage: Damage): Promise<number> {
  return countRows(db.selectFrom('blobLocations').where('damage', '=', damage));
}

export function countLocations(db: Queries, state: LocationState): Promise<number> {
  return countRows(db.selectFrom('blobLocations').where('state', '=', state));
}

export function countUnplaced(db: Queries): Promise<number> {
  return countRows(db.selectFrom('blobs').where('unplacedSince', 'is not', null));
}

export async function oldestUnplaced(db: Queries): Promise<Date | null | undefined> {
  const waiting = db.selectFrom('blobs').select('unplacedSince').where('unplacedSince', 'is not', null);
  return (await waiting.orderBy('unplacedSince').limit(1).executeTakeFirst())?.unplacedSince;
}

export function lastFinishedCheck(db: Queries): Promise<CheckRow | undefined> {
  return db
    .selectFrom('checks')
    .selectAll()
    .where('finishedAt', 'is not', null)
    .orderBy('finishedAt', 'desc')
    .limit(1)
    .executeTakeFirst();
}

/** Locks out other nodes that would also start or take over a scrub. */
export async function lockLatestScrub(trx: Transaction): Promise<CheckRow | undefined> {
  await trx.selectFrom('installation').select('id').forUpdate().execute();
  return trx
    .selectFrom('checks')
    .selectAll()
    .where('kind', '=', 'scrub')
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();
}

/** Saves a check. When it is finished, the older checks of its kind are deleted. */
export async function saveCheck(db: Queries, check: CheckRow): Promise<void> {
  await db
    .insertInto('checks')
    .values(check)
    .onConflict((conflict) => conflict.column('id').doUpdateSet(check))
    .execute();
  if (check.finishedAt)
    await db.deleteFrom('checks').where('kind', '=', check.kind).where('id', '<', check.id).execute();
}

export async function organisationsWithoutUsage(db: Queries, day: string): Promise<string[]> {
  const measured = db.selectFrom('usageDays').select('organisationId').where('day', '=', day);
  return (await db.selectFrom('organisations').select('id').where('id', 'not in', measured).execute()).map(
    (row) => row.id,
  );
}

export async function insertUsage(db: Queries, organisationId: string, usage: Usage): Promise<void> {
  await db
    .insertInto('usageDays')
    .values({ organisationId, ...usage })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

export async function listUsageBefore(
  db: Queries,
  organisationId: string,
  day: string,
  limit: number,
): Promise<Usage[]> {
  const rows = await db
    .selectFrom('usageDays')
    .select(['day', 'files', 'fileBytes', 'distinctBytes', 'storedBytes'])
    .where('organisationId', '=', organisationId)
    .where('day', '<', day)
    .orderBy('day', 'desc')
    .limit(limit)
    .execute();
  return rows.reverse();
}
