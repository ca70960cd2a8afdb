import type { Queries } from '../_core/database/index.ts';
import { type AssetRecord, records } from '../assets/index.ts';

export type ExportedAsset = AssetRecord & { owner: string };

const PAGE = 200;

export function listOrganisations(db: Queries): Promise<{ id: string; name: string }[]> {
  return db.selectFrom('organisations').select(['id', 'name']).orderBy('id').execute();
}

export async function findOldestAdmin(db: Queries, organisationId: string): Promise<string | undefined> {
  const admins = db
    .selectFrom('users')
    .select('email')
    .where('organisationId', '=', organisationId)
    .where('role', '=', 'admin');
  return (await admins.where('removedAt', 'is', null).orderBy('id').limit(1).executeTakeFirst())?.email;
}

/** Yields the organisation's files, except those in the trash. */
export async function* liveFiles(db: Queries, organisationId: string): AsyncGenerator<ExportedAsset> {
  const all = records(db)
    .innerJoin('users', 'users.id', 'assets.ownerId')
    .select('users.email as owner')
    .where('assets.organisationId', '=', organisationId)
    .where('trashedAt', 'is', null)
    .orderBy('assets.id')
    .limit(PAGE);
  for (
    let page = await all.execute();
    page.length > 0;
    page = await all.where('assets.id', '>', page.at(-1)?.id ?? '').execute()
  )
    yield* page;
}
