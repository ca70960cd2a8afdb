import { type AnyElysia, Elysia, NotFoundError, ValidationError } from 'elysia';
import { AppError } from '../errors.ts';
import { crossOrigin } from './cors.ts';
import { problemResponse, toAppError } from './problem.ts';
import { getRequestContext } from './request-context.ts';
import { schemaError } from './route-input.ts';
import { listResponseHeaders } from './routes.ts';

/** Builds the response to a failed request for a page. If it returns nothing, a problem document is sent. */
export type PageFailure = (request: Request, error: AppError) => Promise<Response> | undefined;

function translate(request: Request, thrown: unknown): unknown {
  if (thrown instanceof ValidationError) return schemaError(thrown.type, thrown.valueError);
  if (thrown instanceof NotFoundError) {
    return new AppError(
      'not_found',
      `There is nothing at ${request.method} ${new URL(request.url).pathname}.`,
    );
  }
  return thrown;
}

/**
 * When a GET route serves a HEAD request, Elysia reads the whole body and overwrites Content-Length with
 * its size. So this drops a streamed body unread, and saves its length for the listener to restore.
 */
function prepareHead(request: Request, response: unknown): Response | undefined {
  if (request.method !== 'HEAD' || !(response instanceof Response)) return undefined;
  const length = response.headers.get('content-length');
  if (length === null) return undefined;
  getRequestContext(request).headLength = length;
  return new Response(null, response);
}

/** Mounts every group of routes on one instance, which turns errors into responses. */
export function createRoot(
  pageFailure: PageFailure,
  allowedOrigins: string[],
  groups: AnyElysia[],
): AnyElysia {
  return new Elysia()
    .onError({ as: 'global' }, async ({ request, error: thrown }) => {
      const error = toAppError(translate(request, thrown), getRequestContext(request).log);
      return (await pageFailure(request, error)) ?? problemResponse(error);
    })
    .onTransform({ as: 'global' }, ({ request, route }) => {
      getRequestContext(request).route = route;
    })
    .onAfterHandle({ as: 'global' }, ({ request, responseValue }) => prepareHead(request, responseValue))
    .use(crossOrigin(allowedOrigins, listResponseHeaders(groups)))
    .use(groups);
}
