import { type AnyElysia, t } from 'elysia';
import { type Auth, confine, confinedFolder } from '../_core/auth/index.ts';
import { parseQuery, routes } from '../_core/http/index.ts';
import { type Pages, redirect } from '../_core/inertia/index.ts';
import { type Assets, DEFAULT_BUCKET, parseFolder } from '../assets/index.ts';
import { AssetQuery } from '../assets/schemas.ts';
import type { Buckets } from '../buckets/index.ts';
import type { Protection } from '../protection/index.ts';
import type { Uploads } from '../uploads/index.ts';
import type { Folders } from './folders.ts';

interface Services {
  assets: Assets;
  uploads: Uploads;
  folders: Folders;
  buckets: Buckets;
  protection: Protection;
}

const PAGE_SIZE = 60;
const NAMED_IN_QUARANTINE = 5;
const FILTERS = ['q', 'type', 'tag', 'from', 'to', 'owner', 'trashed'] as const;

export function libraryPages(
  auth: Auth,
  pages: Pages,
  { assets, folders, uploads, buckets, protection }: Services,
): AnyElysia {
  return routes(auth)
    .get('/', () => redirect('/uploads'), { anonymous: true })
    .get(
      '/uploads',
      async ({ actor, request, query }) => {
        const path = confine(actor, parseFolder(query.path ?? ''));
        const bucket = query.bucket || (await buckets.startBucket(actor));
        // A filter searches all the folders below, so the page shows none of them.
        const isFiltered = FILTERS.some((name) => query[name]);
        const props = {
          path,
          home: confinedFolder(actor),
          buckets: confinedFolder(actor) ? [] : (await buckets.list(actor)).map(({ name }) => name),
          usesTrash: (await buckets.get(actor, bucket || DEFAULT_BUCKET)).usesTrash,
          quarantined: (await protection.quarantined(actor, { limit: NAMED_IN_QUARANTINE })).items,
          query: { ...Object.fromEntries(parseQuery(request)), ...(bucket !== DEFAULT_BUCKET && { bucket }) },
          isFiltered,
          assets: await assets.list(actor, {
            limit: PAGE_SIZE,
            ...query,
            bucket,
            path,
            recursive: isFiltered,
          }),
          folders:
            isFiltered || query.cursor
              ? { items: [], nextCursor: null }
              : await folders.list(actor, { bucket, path, limit: 200, cursor: query.folders }),
          owners: await folders.owners(actor),
          target: await uploads.target(actor, bucket),
        };
        return pages.render(request, 'library/Index', props, { actor });
      },
      {
        access: { role: 'any', sessionOnly: true },
        query: t.Object({ ...AssetQuery.properties, folders: t.Optional(t.String()) }),
      },
    );
}
