import { STATUS_CODES } from 'node:http';
import { STATUS_BY_KIND } from '../../../shared/api/error-codes.ts';
import { databaseFault } from '../database/index.ts';
import { AppError } from '../errors.ts';
import type { Logger } from '../logger.ts';

const DEFAULT_RETRY_AFTER = 5;

export function httpStatus(error: AppError): number {
  return STATUS_BY_KIND[error.kind];
}

/** Turns anything thrown into an error that may be shown, and logs it if the fault is the server's. */
export function toAppError(thrown: unknown, log: Logger): AppError {
  const error =
    thrown instanceof AppError
      ? thrown
      : (databaseFault(thrown) ??
        new AppError(
          'internal_error',
          'Something went wrong on the server. Its log has the cause, under the request id.',
          {
            cause: thrown,
          },
        ));
  if (httpStatus(error) >= 500) log.error({ err: error }, 'request failed');
  return error;
}

/** An RFC 9457 problem document. */
export function problemResponse(error: AppError): Response {
  const status = httpStatus(error);
  const headers = new Headers({ 'content-type': 'application/problem+json', 'cache-control': 'no-store' });
  if (status === 429 || status === 503)
    headers.set('retry-after', String(error.retryAfter ?? DEFAULT_RETRY_AFTER));
  if (status === 401) headers.set('www-authenticate', 'Bearer');
  const problem = {
    type: 'about:blank',
    title: STATUS_CODES[status],
    status,
    code: error.code,
    detail: error.message,
  };
  return new Response(JSON.stringify({ ...problem, ...error.details }), { status, headers });
}
