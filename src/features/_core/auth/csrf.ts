import { AppError } from '../errors.ts';

const SAFE_METHODS = new Set(['GET', 'HEAD', 'OPTIONS']);

function isSameOrigin(request: Request): boolean {
  const origin = request.headers.get('origin');
  const site = request.headers.get('sec-fetch-site');
  if (site) return site === 'same-origin';
  // A browser always sends Origin or Sec-Fetch-Site. A request with neither comes from a program, and is
  // accepted unless it carries a cookie.
  if (!origin) return !request.headers.has('cookie');
  return origin === new URL(request.url).origin || URL.parse(origin)?.host === request.headers.get('host');
}

/** Refuses a change that a page of another origin asked the browser to send. */
export function requireSameOrigin(request: Request): void {
  if (SAFE_METHODS.has(request.method) || isSameOrigin(request)) return;
  throw new AppError(
    'cross_origin_request',
    "A change by cookie must come from Stowage's own pages. From elsewhere, send an API key in the Authorization header.",
  );
}
