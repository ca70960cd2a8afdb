import { type AnyElysia, Elysia, t } from 'elysia';
import { type Actor, type Auth, confine, homeOf } from '../_core/auth/index.ts';
import { invalidField } from '../_core/errors.ts';
import { answerWith, choice, listOf, noContent, queryOf, sendStream } from '../_core/http/index.ts';
import type { Core } from '../_core/index.ts';
import { type Pages, redirect } from '../_core/inertia/index.ts';
import { parsePreconditions } from '../_core/preconditions.ts';
import { type Assets, parseFolder } from '../assets/index.ts';
import type { Buckets } from '../buckets/index.ts';
import { contentHeaders, fileAnswer } from '../delivery/index.ts';
import type { Protection } from '../protection/index.ts';
import { idempotencyKeyOf, incomingOf, type Uploads } from '../uploads/index.ts';
import type { Contents } from './contents.ts';
import type { Folders } from './folders.ts';
import { MAX_SELECTION, type Selections } from './selections.ts';

interface Library {
  assets: Assets;
  uploads: Uploads;
  folders: Folders;
  contents: Contents;
  selections: Selections;
  buckets: Buckets;
  protection: Protection;
}

const PAGE_SIZE = 60;
const NAMED_IN_QUARANTINE = 5;
const FILTERS = ['q', 'type', 'tag', 'from', 'to', 'owner', 'trashed'];

const path = t.String({ maxLength: 4096 });
const folder = { bucket: t.Optional(t.String()), path };
const ids = t.Array(t.String(), { maxItems: MAX_SELECTION });
const bulk = t.Object({
  ids,
  action: choice(['move', 'tag', 'publish', 'unpublish', 'trash', 'restore', 'purge']),
  path: t.Optional(path),
  tags: t.Optional(t.Array(t.String())),
});
/** A browser saves the answer to a form as it streams, and a form sends text. */
const zip = t.Object({
  ids: t.Union([ids, t.String()], { error: `expected a list of at most ${MAX_SELECTION} ids` }),
});

function queryObject(request: Request): Record<string, string> {
  return Object.fromEntries(queryOf(request));
}

export function libraryRoutes(auth: Auth, { folders, contents, selections }: Library): AnyElysia {
  return new Elysia({ prefix: '/api' })
    .derive(auth.anyone)
    .get('/folders', ({ actor, request }) => folders.list(actor, queryObject(request)))
    .post('/folders', async ({ actor, body, status }) => status(201, await folders.create(actor, body)), {
      body: t.Object(folder),
    })
    .post('/folders/move', ({ actor, body }) => folders.move(actor, body, body.to), {
      body: t.Object({ ...folder, to: path }),
    })
    .post('/folders/restore', ({ actor, body }) => folders.restore(actor, body), { body: t.Object(folder) })
    .delete('/folders', ({ actor, request }) => folders.delete(actor, queryObject(request)).then(noContent))
    .post('/assets/bulk', ({ actor, body }) => selections.apply(actor, body), { body: bulk })
    .post(
      '/assets/zip',
      async ({ actor, request, body }) => {
        const chosen = typeof body.ids === 'string' ? body.ids.split(',') : body.ids;
        if (chosen.length === 0 || chosen.length > MAX_SELECTION)
          throw invalidField('ids', `A ZIP holds 1 to ${MAX_SELECTION} files.`);
        const { size, chunks } = await selections.zip(actor, chosen);
        const headers = {
          ...contentHeaders({ name: 'files.zip', mimeType: 'application/zip' }, true),
          'content-length': size,
          'cache-control': 'no-store',
        };
        return answerWith(request, (_, res) => sendStream(res, 200, headers, chunks));
      },
      { body: zip },
    )
    .post(
      '/assets/:id/copy',
      async ({ actor, params, request, body, status }) =>
        status(201, await contents.copy(actor, params.id, body?.path, idempotencyKeyOf(request))),
      {
        body: t.Optional(t.Object({ path: t.Optional(path) })),
      },
    )
    .get('/assets/:id/content', async ({ actor, params, request }) =>
      answerWith(request, fileAnswer(await contents.read(actor, params.id), false)),
    )
    .get('/assets/:id/versions', ({ actor, params }) => contents.versions(actor, params.id).then(listOf))
    .post('/assets/:id/versions/:version/restore', ({ actor, params, request }) =>
      contents.restoreVersion(actor, params.id, params.version, parsePreconditions(request.headers)),
    );
}

export function contentRoutes({ auth, config }: Core, assets: Assets, contents: Contents): AnyElysia {
  const write =
    (how: 'replace' | 'append' | 'prepend') =>
    async ({
      actor,
      params,
      request,
    }: {
      actor: Actor;
      params: { id: string };
      request: Request;
    }): Promise<Response> => {
      const preconditions = parsePreconditions(request.headers);
      const { originalName } = await assets.record(actor, params.id);
      const incoming = await incomingOf(request, config.uploads, originalName);
      const asset = await contents.write(actor, params.id, how, { ...incoming, preconditions });
      return Response.json(asset, { headers: { etag: `"${asset.original.sha256}"` } });
    };
  return new Elysia({ prefix: '/api/assets' })
    .derive(auth.anyone)
    .put('/:id/content', write('replace'), { parse: 'none' })
    .post('/:id/append', write('append'), { parse: 'none' })
    .post('/:id/prepend', write('prepend'), { parse: 'none' });
}

export function libraryPages(
  auth: Auth,
  pages: Pages,
  { assets, folders, uploads, buckets, protection }: Library,
): AnyElysia {
  return new Elysia()
    .get('/', () => redirect('/uploads'))
    .derive(auth.person)
    .get('/uploads', async ({ actor, request }) => {
      const query = queryObject(request);
      const path = confine(actor, parseFolder(query.path ?? ''));
      const { bucket } = query;
      // A filter looks through all the folders below, and so shows none of them.
      const isFiltered = FILTERS.some((name) => query[name]);
      const props = {
        path,
        home: homeOf(actor),
        buckets: homeOf(actor) ? [] : (await buckets.list(actor)).map(({ name }) => name),
        quarantined: (await protection.quarantined(actor, { limit: NAMED_IN_QUARANTINE })).items,
        query,
        isFiltered,
        assets: await assets.list(actor, { limit: PAGE_SIZE, ...query, path, recursive: String(isFiltered) }),
        folders:
          isFiltered || query.cursor
            ? { items: [], nextCursor: null }
            : await folders.list(actor, { bucket, path, limit: 200, cursor: query.folders }),
        owners: await folders.owners(actor),
        target: await uploads.target(actor, bucket),
      };
      return pages.render(request, 'library/Index', props, { actor });
    });
}
