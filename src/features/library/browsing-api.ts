import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { onePage, routes } from '../_core/http/index.ts';
import { integer, page } from '../_core/input/schema-types.ts';
import type { Assets } from '../assets/index.ts';
import { Asset, AssetQuery } from '../assets/schemas.ts';
import { type Browsing, MAX_SUMMARIES } from './browsing.ts';
import { AssetSummary } from './schemas.ts';

const MAX_LOOKUP = 200;

export function browsingRoutes(auth: Auth, browsing: Browsing, assets: Assets): AnyElysia {
  return routes(auth, 'Assets')
    .get('/api/assets/summaries', ({ actor, query }) => browsing.listSummaries(actor, query), {
      summary: 'List many files in brief',
      access: { role: 'any', scopes: ['read'] },
      query: t.Object({ ...AssetQuery.properties, limit: t.Optional(integer(1, MAX_SUMMARIES)) }),
      response: { 200: page(AssetSummary) },
    })
    .post('/api/assets/lookup', async ({ actor, body }) => onePage(await assets.getMany(actor, body.ids)), {
      summary: 'Get several files by their ids',
      access: { role: 'any', scopes: ['read'] },
      body: t.Object({ ids: t.Array(t.String(), { maxItems: MAX_LOOKUP }) }),
      response: { 200: page(Asset) },
    })
    .get('/api/assets/tags', async ({ actor, query }) => onePage(await browsing.suggestTags(actor, query)), {
      summary: 'Suggest tags that files already have',
      access: { role: 'any', scopes: ['read'] },
      query: t.Object({ bucket: AssetQuery.properties.bucket, q: AssetQuery.properties.q }),
      response: { 200: page(t.String()) },
    });
}
