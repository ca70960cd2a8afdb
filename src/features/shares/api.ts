import { type AnyElysia, Elysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { answerWith, integer, listOf, noContent } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { fileAnswer } from '../delivery/index.ts';
import type { Shares } from './service.ts';

const TEN_YEARS = 3660 * 86_400;
const password = t.Optional(t.String({ maxLength: 1000 }));
const options = t.Object({
  expires: t.Optional(integer(1, TEN_YEARS)),
  password,
  maxDownloads: t.Optional(integer(1, 1e9)),
  original: t.Optional(t.Boolean()),
});

export function shareRoutes(auth: Auth, pages: Pages, shares: Shares): AnyElysia {
  return new Elysia()
    .get('/s/:token', async ({ request, params }) =>
      pages.render(request, 'shares/Show', await shares.peek(params.token), { isStatic: true }),
    )
    .post(
      '/s/:token',
      async ({ request, params, body }) =>
        answerWith(request, fileAnswer(await shares.download(params.token, body?.password ?? ''), true)),
      {
        body: t.Optional(t.Object({ password })),
      },
    )
    .derive(auth.anyone)
    .get('/api/assets/:id/shares', ({ actor, params }) => shares.list(actor, params.id).then(listOf))
    .post(
      '/api/assets/:id/shares',
      async ({ actor, params, body, status }) => status(201, await shares.create(actor, params.id, body)),
      { body: options },
    )
    .delete('/api/assets/:id/shares/:shareId', ({ actor, params }) =>
      shares.revoke(actor, params.id, params.shareId).then(noContent),
    );
}
