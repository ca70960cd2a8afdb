import { type AnyElysia, Elysia, t } from 'elysia';
import { pageQuery } from '../_core/http/index.ts';
import type { Core } from '../_core/index.ts';
import { type Pages, redirect } from '../_core/inertia/index.ts';
import type { Assets } from '../assets/index.ts';
import { incomingOf } from './request.ts';
import type { Uploads } from './service.ts';

const PAGE_SIZE = 60;

export function uploadRoutes({ auth, config }: Core, uploads: Uploads): AnyElysia {
  return new Elysia({ prefix: '/api/uploads' })
    .derive(auth.anyone)
    .post(
      '',
      async ({ actor, request, status }) =>
        status(201, await uploads.ingest(actor, await incomingOf(request, config.uploads))),
      { parse: 'none' },
    );
}

export function libraryPages({ auth }: Core, pages: Pages, assets: Assets, uploads: Uploads): AnyElysia {
  return new Elysia()
    .get('/', () => redirect('/uploads'))
    .derive(auth.person)
    .get(
      '/uploads',
      async ({ actor, request, query }) => {
        const page = await assets.list(actor, { limit: PAGE_SIZE, ...query });
        return pages.render(
          request,
          'uploads/Index',
          { assets: page, isFirstPage: !query.cursor, target: uploads.target },
          { actor },
        );
      },
      { query: t.Object(pageQuery) },
    );
}
