import { type AnyElysia, Elysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { declaredLength, integer, noContent } from '../_core/http/index.ts';
import { optionFields, optionsOf } from '../uploads/index.ts';
import { MAX_PARTS } from './rules.ts';
import type { DirectUploads } from './service.ts';

/** Short enough for any proxy's patience. */
const COMPLETION_WAIT_MS = 5000;

const presignBody = t.Object({
  filename: t.String({ minLength: 1, maxLength: 4096 }),
  contentType: t.Optional(
    t.String({
      maxLength: 255,
      pattern: '^[\\x20-\\x7e]*$',
      error: 'expected a media type such as image/jpeg',
    }),
  ),
  size: integer(0, Number.MAX_SAFE_INTEGER),
  sha256: t.Optional(t.String({ pattern: '^[0-9a-fA-F]{64}$', error: 'expected 64 hexadecimal digits' })),
  multipart: t.Optional(t.Boolean()),
  ...optionFields,
});
const completeBody = t.Object({ key: t.String({ maxLength: 1024 }), ...optionFields });
const urlsBody = t.Object({ numbers: t.Optional(t.Array(integer(1, MAX_PARTS), { maxItems: MAX_PARTS })) });

export function presignRoutes(auth: Auth, direct: DirectUploads): AnyElysia {
  return new Elysia({ prefix: '/api/uploads' })
    .derive(auth.anyone)
    .post('/presign', ({ actor, request, body }) => direct.presign(actor, body, optionsOf(request, body)), {
      body: presignBody,
    })
    .post(
      '/complete',
      async ({ actor, request, body }) => {
        const { asset, isFirst } = await direct.complete(
          actor,
          body.key,
          COMPLETION_WAIT_MS,
          optionsOf(request, body),
        );
        if (asset) return Response.json(asset, { status: isFirst ? 201 : 200 });
        return Response.json(
          { key: body.key, state: 'completing' },
          { status: 202, headers: { 'retry-after': '1' } },
        );
      },
      { body: completeBody },
    )
    .get('/:key/parts', ({ actor, params }) => direct.arrived(actor, params.key))
    .post('/:key/urls', ({ actor, params, body }) => direct.freshUrls(actor, params.key, body.numbers), {
      body: urlsBody,
    })
    .delete('/:key', ({ actor, params }) => direct.abort(actor, params.key).then(noContent));
}

/** Where presigned URLs lead when the store has none of its own. The signature is the only credential. */
export function partRoutes(direct: DirectUploads): AnyElysia {
  return new Elysia().put(
    '/api/uploads/:key/parts/:number',
    async ({ request, params }) => {
      const sha256 = await direct.put({
        ...params,
        query: new URL(request.url).searchParams,
        contentType: request.headers.get('content-type'),
        size: declaredLength(request),
        body: request.body ?? [],
      });
      return new Response(null, { headers: { etag: `"${sha256}"` } });
    },
    { parse: 'none' },
  );
}
