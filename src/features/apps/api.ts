import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import { described, integer, page } from '../_core/input/schema-types.ts';
import { App, AppFields, NewApp, UserToken, UserTokenRequest } from './schemas.ts';
import type { Apps } from './service.ts';
import type { Tokens } from './tokens.ts';

const grace = described('For how many seconds the old secret goes on working.', integer(0, 30 * 86_400));

export function appRoutes(auth: Auth, { apps, tokens }: { apps: Apps; tokens: Tokens }): AnyElysia {
  return routes(auth, 'Credentials')
    .get('/api/apps', async ({ actor }) => onePage(await apps.list(actor)), {
      summary: 'List apps',
      access: { role: 'admin' },
      response: { 200: page(App) },
    })
    .post('/api/apps', async ({ actor, body, status }) => status(201, await apps.create(actor, body)), {
      summary: 'Add an app',
      access: { role: 'admin' },
      body: AppFields,
      response: { 201: NewApp },
    })
    .get('/api/apps/:id', ({ actor, params }) => apps.get(actor, params.id), {
      summary: 'Get an app',
      access: { role: 'admin' },
      response: { 200: App },
    })
    .patch('/api/apps/:id', ({ actor, params, body }) => apps.update(actor, params.id, body), {
      summary: "Change an app's scopes, buckets or plan",
      access: { role: 'admin' },
      body: t.Partial(AppFields),
      response: { 200: App },
    })
    .post(
      '/api/apps/:id/secret',
      ({ actor, params, body }) => apps.rotate(actor, params.id, body?.grace ?? 0),
      {
        summary: 'Give an app a new secret',
        access: { role: 'admin' },
        body: t.Optional(t.Object({ grace: t.Optional(grace) })),
        response: { 200: NewApp },
      },
    )
    .delete('/api/apps/:id', ({ actor, params }) => apps.delete(actor, params.id).then(noContent), {
      summary: 'Delete an app',
      access: { role: 'admin' },
      response: { 204: empty },
    })
    .post(
      '/api/tokens',
      async ({ actor, body, status }) => status(201, await tokens.issueForEndUser(actor, body)),
      {
        summary: 'Make a token with which a browser reaches one folder',
        access: { role: 'any', scopes: [] },
        body: UserTokenRequest,
        response: { 201: UserToken },
      },
    );
}
