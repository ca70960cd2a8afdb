import { type AnyElysia, Elysia, NotFoundError, ParseError, ValidationError } from 'elysia';
import { AppError } from '../errors.ts';
import { crossOrigin } from './cors.ts';
import { exchangeOf } from './exchange.ts';
import { parseBody } from './input.ts';
import { explain, problemResponse } from './problem.ts';
import { schemaError } from './schemas.ts';

/** Answers a failed request for a page, or leaves it to become a problem document. */
export type PageFailure = (request: Request, error: AppError) => Promise<Response> | undefined;

function translate(request: Request, thrown: unknown): unknown {
  if (thrown instanceof ValidationError) return schemaError(thrown.type, thrown.valueError);
  if (thrown instanceof ParseError) return thrown.cause;
  if (thrown instanceof NotFoundError) {
    return new AppError(
      'not_found',
      'not_found',
      `There is nothing at ${request.method} ${new URL(request.url).pathname}.`,
    );
  }
  return thrown;
}

export interface Routes {
  /** Routes with `parse: 'none'`, which read their own body as a stream. */
  streaming: AnyElysia[];
  /** Routes whose body is small, and is parsed for them. */
  ordinary: AnyElysia[];
}

/** The instance that every feature's routes are mounted on: it reads bodies and explains errors. */
export function createRoot(
  pageFailure: PageFailure,
  allowedOrigins: string[],
  { streaming, ordinary }: Routes,
): AnyElysia {
  return (
    new Elysia()
      .onError({ as: 'global' }, async ({ request, error: thrown }) => {
        const error = explain(translate(request, thrown), exchangeOf(request).log);
        return (await pageFailure(request, error)) ?? problemResponse(error);
      })
      .use(crossOrigin(allowedOrigins))
      // A parser applies to all routes mounted after it, whatever their own `parse` says.
      .use(streaming)
      .onParse({ as: 'global' }, ({ request }) => parseBody(request))
      .use(ordinary)
  );
}
