import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { empty, noContent, onePage, preconditionHeaders, routes } from '../_core/http/index.ts';
import { parsePreconditions } from '../_core/input/preconditions.ts';
import { described, page } from '../_core/input/schema-types.ts';
import { SignedUrl } from '../delivery/schemas.ts';
import { Asset, AssetChanges, AssetQuery, AssetUse, Favicons, SignOptions } from './schemas.ts';
import type { Assets } from './service.ts';
import type { Trash } from './trash.ts';

export function assetRoutes(auth: Auth, { assets, trash }: { assets: Assets; trash: Trash }): AnyElysia {
  return routes(auth, 'Assets')
    .get('/api/assets', ({ actor, query }) => assets.list(actor, query), {
      summary: 'List and search files',
      access: { role: 'any', scopes: ['read'] },
      query: AssetQuery,
      response: { 200: page(Asset) },
    })
    .get('/api/files/stat', ({ actor, query }) => assets.stat(actor, query.bucket, query.path ?? ''), {
      summary: 'Find a file by its path',
      access: { role: 'any', scopes: ['read'] },
      query: t.Object({ bucket: t.Optional(t.String()), path: t.Optional(t.String()) }),
      response: { 200: Asset },
    })
    .get(
      '/api/assets/:id',
      ({ actor, params, query }) =>
        assets.get(actor, params.id, undefined, { trashedToo: query.trashed === true }),
      {
        summary: 'Get a file',
        access: { role: 'any', scopes: ['read'] },
        query: t.Object({
          trashed: t.Optional(described('Also find a file that is in the trash.', t.Boolean())),
        }),
        response: { 200: Asset },
      },
    )
    .patch(
      '/api/assets/:id',
      ({ actor, params, body, request }) =>
        assets.update(
          actor,
          params.id,
          { customMetadata: body.metadata, ...body },
          parsePreconditions(request.headers),
        ),
      {
        summary: "Change a file's description, path or visibility",
        access: { role: 'any', scopes: ['read', 'write'] },
        headers: t.Object(preconditionHeaders),
        body: AssetChanges,
        response: { 200: Asset },
      },
    )
    .delete(
      '/api/assets/:id',
      async ({ actor, params, query, request }) => {
        const preconditions = parsePreconditions(request.headers);
        if (query.permanent) await trash.purge(actor, params.id, preconditions);
        else await trash.moveToTrash(actor, params.id, preconditions);
        return noContent();
      },
      {
        summary: 'Move a file to the trash, or purge it',
        access: { role: 'any', scopes: ['delete'] },
        headers: t.Object(preconditionHeaders),
        query: t.Object({ permanent: t.Optional(described('Purge the file at once.', t.Boolean())) }),
        response: { 204: empty },
      },
    )
    .post('/api/assets/:id/restore', ({ actor, params }) => trash.restore(actor, params.id), {
      summary: 'Restore a file from the trash',
      access: { role: 'any', scopes: ['read', 'write'] },
      response: { 200: Asset },
    })
    .delete('/api/trash', ({ actor }) => trash.empty(actor).then(noContent), {
      summary: 'Empty the trash',
      access: { role: 'any', scopes: ['delete'] },
      response: { 204: empty },
    })
    .post(
      '/api/assets/:id/move',
      ({ actor, params, body, request }) =>
        assets.update(actor, params.id, { path: body.path }, parsePreconditions(request.headers)),
      {
        summary: 'Move or rename a file',
        access: { role: 'any', scopes: ['read', 'write'] },
        headers: t.Object(preconditionHeaders),
        body: t.Object({ path: t.String({ maxLength: 4096 }) }),
        response: { 200: Asset },
      },
    )
    .post('/api/assets/:id/lock', ({ actor, params }) => assets.setLocked(actor, params.id, true), {
      summary: 'Lock a file against change',
      access: { role: 'any', scopes: ['read', 'write'] },
      response: { 200: Asset },
    })
    .post('/api/assets/:id/unlock', ({ actor, params }) => assets.setLocked(actor, params.id, false), {
      summary: 'Unlock a file',
      access: { role: 'any', scopes: ['read', 'write'] },
      response: { 200: Asset },
    })
    .get(
      '/api/assets/:id/uses',
      async ({ actor, params }) => onePage(await assets.listUses(actor, params.id)),
      {
        summary: 'List the records that use a file',
        access: { role: 'any', scopes: ['read'] },
        response: { 200: page(AssetUse) },
      },
    );
}

export function linkRoutes(auth: Auth, assets: Assets): AnyElysia {
  return routes(auth, 'Links')
    .post('/api/assets/:id/sign', ({ actor, params, body }) => assets.sign(actor, params.id, body), {
      summary: 'Sign a URL, with any transform',
      access: { role: 'any', scopes: ['read'] },
      body: SignOptions,
      response: { 200: SignedUrl },
    })
    .post(
      '/api/assets/:id/favicons',
      async ({ actor, params, status }) => status(201, await assets.favicons(actor, params.id)),
      {
        summary: 'Get a favicon set',
        access: { role: 'any', scopes: ['read'] },
        response: { 201: Favicons },
      },
    );
}
