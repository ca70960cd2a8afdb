import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import { Transform } from '../_core/images/schemas.ts';
import { page, parsedByService } from '../_core/input/schema-types.ts';
import { Preset } from './schemas.ts';
import type { Presets } from './service.ts';

export function presetRoutes(auth: Auth, presets: Presets): AnyElysia {
  return routes(auth, 'Presets')
    .get('/api/presets', async ({ actor }) => onePage(await presets.list(actor)), {
      summary: 'List presets',
      access: { role: 'staff', scopes: ['read'] },
      response: { 200: page(Preset) },
    })
    .get('/api/presets/:name', ({ actor, params }) => presets.get(actor, params.name), {
      summary: 'Get a preset',
      access: { role: 'staff', scopes: ['read'] },
      response: { 200: Preset },
    })
    .put(
      '/api/presets/:name',
      ({ actor, params, body }) => presets.save(actor, params.name, body.transform),
      {
        summary: 'Create or replace a preset',
        access: { role: 'admin' },
        body: t.Object({ transform: parsedByService(Transform) }),
        response: { 200: Preset },
      },
    )
    .delete('/api/presets/:name', ({ actor, params }) => presets.delete(actor, params.name).then(noContent), {
      summary: 'Delete a preset',
      access: { role: 'admin' },
      response: { 204: empty },
    });
}
