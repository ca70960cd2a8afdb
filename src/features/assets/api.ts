import { Type } from '@sinclair/typebox';
import { type AnyElysia, Elysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { choice, integer, listOf, noContent, queryOf } from '../_core/http/index.ts';
import { parsePreconditions } from '../_core/preconditions.ts';
import { isOn } from './filters.ts';
import type { Assets } from './service.ts';
import type { Trash } from './trash.ts';

const MAX_LINK_SECONDS = 366 * 86_400;

const fraction = Type.Number({ minimum: 0, maximum: 1 });
const focalPoint = t.Union([t.Object({ x: fraction, y: fraction }), t.Null()], {
  error: 'expected { x, y } with each from 0 to 1, or null',
});

const anyObject = t.Object({}, { additionalProperties: true });

const changes = t.Object({
  isPublic: t.Optional(t.Boolean()),
  focalPoint: t.Optional(focalPoint),
  title: t.Optional(t.String()),
  alt: t.Optional(t.String()),
  tags: t.Optional(t.Array(t.String())),
  customMetadata: t.Optional(anyObject),
  metadata: t.Optional(anyObject),
  path: t.Optional(t.String({ maxLength: 4096 })),
});

const signOptions = t.Object({
  expires: t.Optional(integer(1, MAX_LINK_SECONDS)),
  permanent: t.Optional(t.Boolean()),
  transform: t.Optional(t.Record(t.String(), t.Any())),
  download: t.Optional(t.Boolean()),
  variant: t.Optional(choice(['xs', 'sm', 'md', 'original'])),
});

const newPath = { body: t.Object({ path: t.String({ maxLength: 4096 }) }) };

export function assetRoutes(auth: Auth, assets: Assets, trash: Trash): AnyElysia {
  return new Elysia({ prefix: '/api' })
    .derive(auth.anyone)
    .get('/assets', ({ actor, request }) => assets.list(actor, Object.fromEntries(queryOf(request))))
    .get('/files/stat', ({ actor, request }) =>
      assets.stat(actor, queryOf(request).get('bucket'), queryOf(request).get('path') ?? ''),
    )
    .get('/assets/:id', ({ actor, params, request }) =>
      assets.get(actor, params.id, undefined, { trashedToo: isOn(queryOf(request).get('trashed')) }),
    )
    .patch(
      '/assets/:id',
      ({ actor, params, body, request }) =>
        assets.update(
          actor,
          params.id,
          { customMetadata: body.metadata, ...body },
          parsePreconditions(request.headers),
        ),
      { body: changes },
    )
    .delete('/assets/:id', ({ actor, params, request }) =>
      (isOn(queryOf(request).get('permanent'))
        ? trash.purge(actor, params.id, parsePreconditions(request.headers))
        : trash.put(actor, params.id, parsePreconditions(request.headers))
      ).then(noContent),
    )
    .post('/assets/:id/restore', ({ actor, params }) => trash.restore(actor, params.id))
    .delete('/trash', ({ actor }) => trash.empty(actor).then(noContent))
    .post(
      '/assets/:id/move',
      ({ actor, params, body, request }) =>
        assets.update(actor, params.id, { path: body.path }, parsePreconditions(request.headers)),
      newPath,
    )
    .post('/assets/:id/lock', ({ actor, params }) => assets.setLocked(actor, params.id, true))
    .post('/assets/:id/unlock', ({ actor, params }) => assets.setLocked(actor, params.id, false))
    .get('/assets/:id/uses', ({ actor, params }) => assets.usesOf(actor, params.id).then(listOf))
    .post('/assets/:id/favicons', async ({ actor, params, status }) =>
      status(201, await assets.favicons(actor, params.id)),
    )
    .post('/assets/:id/sign', ({ actor, params, body }) => assets.sign(actor, params.id, body), {
      body: signOptions,
    });
}
