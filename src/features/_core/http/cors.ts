import { cors } from '@elysiajs/cors';
import { type AnyElysia, Elysia } from 'elysia';
import { IGNORED_FIELDS_HEADER } from './ignored-fields.ts';
import { getRequestContext } from './request-context.ts';

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE'];

const LOG_WINDOW_MS = 10 * 60_000;
const MAX_LOGGED_ORIGINS = 20;
const MAX_LOGGED_LENGTH = 300;

export function isAllowedOrigin(allowed: string[], origin: string): boolean {
  return allowed.includes('*') || allowed.includes(origin);
}

function isPreflight({ method, headers }: Request): boolean {
  return method === 'OPTIONS' && headers.has('access-control-request-method');
}

function isApiRequest({ url }: Request): boolean {
  return new URL(url).pathname.startsWith('/api/');
}

/** Logs each refused origin once in a window, and only so many origins, because anyone can send any origin. */
function logRefusedOrigins(allowed: string[]): AnyElysia {
  const logged = new Set<string>();
  let windowEndsAt = 0;
  return new Elysia().onRequest(({ request }) => {
    if (!isPreflight(request) || !isApiRequest(request)) return;
    const origin = request.headers.get('origin');
    if (!origin || isAllowedOrigin(allowed, origin)) return;
    if (Date.now() >= windowEndsAt) {
      logged.clear();
      windowEndsAt = Date.now() + LOG_WINDOW_MS;
    }
    if (logged.has(origin) || logged.size >= MAX_LOGGED_ORIGINS) return;
    logged.add(origin);
    getRequestContext(request).log.warn(
      { origin: origin.slice(0, MAX_LOGGED_LENGTH) },
      'a page was refused because its origin is not in ALLOWED_ORIGINS',
    );
  });
}

/** Lets pages of the allowed origins call the API, with a key and never with a cookie. */
export function crossOrigin(allowed: string[], routeHeaders: string[]): AnyElysia {
  if (allowed.length === 0) return logRefusedOrigins(allowed);
  const origin = (request: Request): boolean =>
    isApiRequest(request) && isAllowedOrigin(allowed, request.headers.get('origin') ?? '');
  const exposeHeaders = [
    ...new Set(['Location', 'Retry-After', 'ETag', 'X-Request-Id', IGNORED_FIELDS_HEADER, ...routeHeaders]),
  ];
  // The plugin's own preflight handler would take every OPTIONS request, even one that is meant for a route.
  return logRefusedOrigins(allowed)
    .use(cors({ origin, methods: METHODS, exposeHeaders, credentials: false, preflight: false }))
    .onRequest(({ request }) => {
      if (!isPreflight(request)) return undefined;
      const allowHeaders = request.headers.get('access-control-request-headers') ?? '';
      return new Response(null, {
        status: 204,
        headers: { 'access-control-allow-headers': allowHeaders, 'access-control-max-age': '600' },
      });
    });
}
