import { Type } from '@sinclair/typebox';
import { type AnyElysia, Elysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { choice, integer, noContent, pageQuery } from '../_core/http/index.ts';
import type { Assets } from './service.ts';

const MAX_LINK_SECONDS = 366 * 86_400;

const fraction = Type.Number({ minimum: 0, maximum: 1 });
const focalPoint = t.Union([t.Object({ x: fraction, y: fraction }), t.Null()], {
  error: 'expected { x, y } with each from 0 to 1, or null',
});

const changes = t.Object({
  isPublic: t.Optional(t.Boolean()),
  focalPoint: t.Optional(focalPoint),
  path: t.Optional(t.String({ maxLength: 4096 })),
});

const signOptions = t.Object({
  expires: t.Optional(integer(1, MAX_LINK_SECONDS)),
  permanent: t.Optional(t.Boolean()),
  transform: t.Optional(t.Record(t.String(), t.Any())),
  download: t.Optional(t.Boolean()),
  variant: t.Optional(choice(['xs', 'sm', 'md', 'original'])),
});

export function assetRoutes(auth: Auth, assets: Assets): AnyElysia {
  return new Elysia({ prefix: '/api/assets' })
    .derive(auth.anyone)
    .get('', ({ actor, query }) => assets.list(actor, query), { query: t.Object(pageQuery) })
    .get('/:id', ({ actor, params }) => assets.get(actor, params.id))
    .patch('/:id', ({ actor, params, body }) => assets.update(actor, params.id, body), { body: changes })
    .delete('/:id', ({ actor, params }) => assets.delete(actor, params.id).then(noContent))
    .post('/:id/favicons', async ({ actor, params, status }) =>
      status(201, await assets.favicons(actor, params.id)),
    )
    .post('/:id/sign', ({ actor, params, body }) => assets.sign(actor, params.id, body), {
      body: signOptions,
    });
}
