import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { KeyScope } from '../_core/auth/schemas.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import { page } from '../_core/input/schema-types.ts';
import type { ApiKeys } from './keys.ts';
import { ApiKey, NewApiKey } from './schemas.ts';

/** These routes take a session only, so that a key cannot make or revoke keys. */
export function keyRoutes(auth: Auth, keys: ApiKeys): AnyElysia {
  return routes(auth, 'Credentials')
    .get('/api/keys', async ({ actor }) => onePage(await keys.list(actor)), {
      summary: 'List your API keys',
      access: { role: 'any', sessionOnly: true },
      response: { 200: page(ApiKey) },
    })
    .post(
      '/api/keys',
      async ({ actor, body, status }) => status(201, await keys.create(actor, body.name, body.scope)),
      {
        summary: 'Make an API key',
        access: { role: 'any', sessionOnly: true },
        body: t.Object({ name: t.String({ maxLength: 2000 }), scope: t.Optional(KeyScope) }),
        response: { 201: NewApiKey },
      },
    )
    .delete('/api/keys/:id', ({ actor, params }) => keys.revoke(actor, params.id).then(noContent), {
      summary: 'Revoke an API key',
      access: { role: 'any', sessionOnly: true },
      response: { 204: empty },
    });
}
