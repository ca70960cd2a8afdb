import { type AnyElysia, Elysia, NotFoundError, ValidationError } from 'elysia';
import { AppError } from '../errors.ts';
import { crossOrigin } from './cors.ts';
import { problemResponse, toAppError } from './problem.ts';
import { getRequestContext } from './request-context.ts';
import { schemaError } from './route-input.ts';

/** Answers a failed request for a page, or leaves it to become a problem document. */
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
    .use(crossOrigin(allowedOrigins))
    .use(groups);
}
