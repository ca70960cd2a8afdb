import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { page } from '../_core/input/schema-types.ts';
import { fileResponse } from '../delivery/index.ts';
import { Share, ShareOptions } from './schemas.ts';
import type { Shares } from './service.ts';

export function shareRoutes(auth: Auth, pages: Pages, shares: Shares): AnyElysia {
  return routes(auth, 'Links')
    .get(
      '/api/assets/:id/shares',
      async ({ actor, params }) => onePage(await shares.list(actor, params.id)),
      {
        summary: "List a file's share links",
        access: { role: 'any', scopes: ['read'] },
        response: { 200: page(Share) },
      },
    )
    .post(
      '/api/assets/:id/shares',
      async ({ actor, params, body, status }) => status(201, await shares.create(actor, params.id, body)),
      {
        summary: 'Make a share link for a file',
        access: { role: 'any', scopes: ['read', 'write'] },
        body: ShareOptions,
        response: { 201: Share },
      },
    )
    .delete(
      '/api/assets/:id/shares/:shareId',
      ({ actor, params }) => shares.revoke(actor, params.id, params.shareId).then(noContent),
      {
        summary: 'Revoke a share link',
        access: { role: 'any', scopes: ['delete'] },
        response: { 204: empty },
      },
    )
    .get(
      '/s/:token',
      async ({ request, params }) =>
        pages.render(request, 'shares/Show', await shares.describe(params.token), { isStatic: true }),
      { anonymous: true },
    )
    .post(
      '/s/:token',
      async ({ request, params, body }) =>
        fileResponse(request, await shares.download(params.token, body?.password ?? ''), {
          download: true,
          expires: Date.now(),
        }),
      { anonymous: true, body: t.Optional(t.Pick(ShareOptions, ['password'])) },
    );
}
