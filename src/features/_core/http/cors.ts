import { cors } from '@elysiajs/cors';
import { type AnyElysia, Elysia } from 'elysia';
import { IGNORED_FIELDS_HEADER } from './ignored-fields.ts';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];

/** Lets pages of the allowed origins call the API, with a key and never with a cookie. */
export function crossOrigin(allowed: string[], routeHeaders: string[]): AnyElysia {
  if (allowed.length === 0) return new Elysia();
  const origin = (request: Request): boolean =>
    new URL(request.url).pathname.startsWith('/api/') &&
    (allowed.includes('*') || allowed.includes(request.headers.get('origin') ?? ''));
  const exposeHeaders = [
    ...new Set(['Location', 'Retry-After', 'ETag', 'X-Request-Id', IGNORED_FIELDS_HEADER, ...routeHeaders]),
  ];
  // The plugin's own preflight handler would take every OPTIONS request, even one that is meant for a route.
  return new Elysia()
    .use(cors({ origin, methods: METHODS, exposeHeaders, credentials: false, preflight: false }))
    .onRequest(({ request }) => {
      if (request.method !== 'OPTIONS' || !request.headers.has('access-control-request-method'))
        return undefined;
      const allowHeaders = request.headers.get('access-control-request-headers') ?? '';
      return new Response(null, {
        status: 204,
        headers: { 'access-control-allow-headers': allowHeaders, 'access-control-max-age': '600' },
      });
    });
}
