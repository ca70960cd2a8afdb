import type { AnyElysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { page } from '../_core/input/schema-types.ts';
import { NewShare, Share, ShareOptions, ShareQuery } from './schemas.ts';
import type { Shares } from './service.ts';

export function shareRoutes(auth: Auth, pages: Pages, shares: Shares): AnyElysia {
  return routes(auth, 'Links')
    .get(
      '/api/assets/:id/shares',
      async ({ actor, params }) => onePage(await shares.listForFile(actor, params.id)),
      {
        summary: "List a file's share links",
        access: { role: 'any', scopes: ['read'] },
        response: { 200: page(Share) },
      },
    )
    .post(
      '/api/assets/:id/shares',
      async ({ actor, params, body, status }) =>
        status(201, await shares.createForFile(actor, params.id, body)),
      {
        summary: 'Make a share link for a file',
        access: { role: 'any', scopes: ['read', 'write'] },
        body: ShareOptions,
        response: { 201: Share },
      },
    )
    .delete(
      '/api/assets/:id/shares/:shareId',
      ({ actor, params }) => shares.revokeForFile(actor, params.id, params.shareId).then(noContent),
      {
        summary: 'Revoke a share link',
        access: { role: 'any', scopes: ['delete'] },
        response: { 204: empty },
      },
    )
    .get('/api/shares', ({ actor, query }) => shares.list(actor, query), {
      summary: 'List share links',
      access: { role: 'any', scopes: ['read'] },
      query: ShareQuery,
      response: { 200: page(Share) },
    })
    .post('/api/shares', async ({ actor, body, status }) => status(201, await shares.create(actor, body)), {
      summary: 'Make a share link for a folder or a selection',
      access: { role: 'any', scopes: ['read', 'write'] },
      body: NewShare,
      response: { 201: Share },
    })
    .delete('/api/shares/:id', ({ actor, params }) => shares.revoke(actor, params.id).then(noContent), {
      summary: 'Revoke any share link',
      access: { role: 'any', scopes: ['delete'] },
      response: { 204: empty },
    })
    .get(
      '/shares',
      async ({ actor, request, query }) =>
        pages.render(request, 'shares/Index', { shares: await shares.list(actor, query) }, { actor }),
      { access: { role: 'any', sessionOnly: true }, query: ShareQuery },
    );
}
