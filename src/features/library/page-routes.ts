import { type AnyElysia, t } from 'elysia';
import { type Actor, type Auth, confine, confinedFolder } from '../_core/auth/index.ts';
import { parseQuery, routes } from '../_core/http/index.ts';
import { type Pages, redirect } from '../_core/inertia/index.ts';
import { type Assets, DEFAULT_BUCKET, parseFolder } from '../assets/index.ts';
import { AssetQuery } from '../assets/schemas.ts';
import type { Buckets } from '../buckets/index.ts';
import type { Protection } from '../protection/index.ts';
import type { Uploads } from '../uploads/index.ts';
import type { Folders } from './folders.ts';
import { type Crumb, type LibraryProps, SORTED_ON_PAGE, VIEW_COOKIE } from './page-props.ts';

interface Services {
  assets: Assets;
  uploads: Uploads;
  folders: Folders;
  buckets: Buckets;
  protection: Protection;
}

const FIRST_FILES = 60;
const FIRST_FOLDERS = 200;
const NAMED_IN_QUARANTINE = 5;

/** Names the top of each bucket, with the shared ones first. */
async function listRoots(buckets: Buckets, actor: Actor): Promise<Crumb[]> {
  const path = confinedFolder(actor);
  const all = path ? [] : await buckets.list(actor);
  if (all.length <= 1) return [{ bucket: DEFAULT_BUCKET, path, name: 'All files' }];
  const personal = actor.role === 'admin' ? 'Personal files' : 'My files';
  return all
    .toSorted((a, b) => Number(b.isShared) - Number(a.isShared))
    .map(({ name, isShared }) => ({
      bucket: name,
      path,
      name: name === DEFAULT_BUCKET && !isShared ? personal : name.charAt(0).toUpperCase() + name.slice(1),
    }));
}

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
        const loadedAt = Date.now();
        const { q, type, tag, from, to, owner, order, trashed: isTrash = false } = query;
        const path = confine(actor, parseFolder(query.path ?? ''));
        const { name: bucket, usesTrash } = await buckets.get(
          actor,
          query.bucket || (await buckets.startBucket(actor)),
        );
        const filters = { q, type, tag, from, to, owner };
        const isFiltered = Object.values(filters).some(Boolean);
        const sort = SORTED_ON_PAGE.test(query.sort ?? '') ? 'name' : query.sort;
        const listQuery = { ...filters, bucket, path, sort, order };
        const depth = { recursive: isFiltered || isTrash, trashed: isTrash };
        // A filter covers all the folders below, so the page shows only those that the search words name.
        const showsFolders = !isTrash && (!isFiltered || Boolean(q?.trim()));
        const roots = await listRoots(buckets, actor);
        const root = roots.find((candidate) => candidate.bucket === bucket);
        const view = query.view ?? new Bun.CookieMap(request.headers.get('cookie') ?? '').get(VIEW_COOKIE);
        const { file: _, ...parameters } = Object.fromEntries(parseQuery(request));
        const props: LibraryProps = {
          query: { ...parameters, bucket },
          listQuery: { ...listQuery, recursive: String(depth.recursive), trashed: String(isTrash) },
          loadedAt,
          bucket,
          path,
          roots,
          trail: [
            root ?? { bucket, path: confinedFolder(actor), name: bucket },
            ...(await folders.trail(actor, path)).map((folder) => ({ bucket, ...folder })),
          ],
          isFiltered,
          isTrash,
          isList: view === 'list',
          isStaff: actor.role !== 'customer',
          usesTrash,
          assets: await assets.list(actor, { ...listQuery, ...depth, limit: FIRST_FILES }),
          folders: showsFolders
            ? await folders.list(actor, { bucket, path, q, limit: FIRST_FOLDERS })
            : { items: [], nextCursor: null },
          quarantined: (await protection.quarantined(actor, { limit: NAMED_IN_QUARANTINE })).items,
          owners: await folders.owners(actor),
          target: await uploads.target(actor, bucket),
        };
        return pages.render(request, 'library/Index', props, { actor });
      },
      {
        access: { role: 'any', sessionOnly: true },
        query: t.Object({
          ...AssetQuery.properties,
          view: t.Optional(t.String()),
          file: t.Optional(t.String()),
        }),
      },
    );
}
