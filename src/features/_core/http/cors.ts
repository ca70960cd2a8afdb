import { cors } from '@elysiajs/cors';
import { type AnyElysia, Elysia } from 'elysia';
import { IGNORED_FIELDS_HEADER } from './ignored-fields.ts';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];
const TUS_HEADERS = [
  'Tus-Resumable',
  'Upload-Offset',
  'Upload-Length',
  'Upload-Metadata',
  'Upload-Expires',
  'Asset-Id',
];

/** Lets pages of the allowed origins call the API, with a key and never with a cookie. */
export function crossOrigin(allowed: string[]): AnyElysia {
  if (allowed.length === 0) return new Elysia();
  const origin = (request: Request): boolean =>
    new URL(request.url).pathname.startsWith('/api/') &&
    (allowed.includes('*') || allowed.includes(request.headers.get('origin') ?? ''));
  const exposeHeaders = [
    'Location',
    'Retry-After',
    'ETag',
    'X-Request-Id',
    IGNORED_FIELDS_HEADER,
    ...TUS_HEADERS,
  ];
  // Its own preflight would answer every OPTIONS, also the one by which a tus client asks what we support.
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
