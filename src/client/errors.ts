import type { ErrorCode } from '../shared/api/error-codes.ts';

/** A refusal by the service or a store, or a failure before any response (`status` 0). */
export class StowageError extends Error {
  override readonly name = 'StowageError';
  /** Seconds to wait, with 429 and 503. */
  retryAfter: number | undefined;

  constructor(
    readonly status: number,
    /** Stable, such as `file_too_large`. A newer service may send codes that this client does not list. */
    readonly code: ErrorCode | (string & {}),
    message: string,
    /** The rest of the problem document, such as `field`. */
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

export function connectionFailed(cause: unknown): StowageError {
  return Object.assign(new StowageError(0, 'connection_failed', 'The connection failed.'), { cause });
}

function readProblem(status: number, body: string): StowageError | undefined {
  try {
    const {
      error,
      error_description,
      code = error,
      detail = error_description,
      ...details
    } = JSON.parse(body);
    return typeof code === 'string' && typeof detail === 'string'
      ? new StowageError(status, code, detail, details)
      : undefined;
  } catch {
    return undefined;
  }
}

/** Reads a problem document or an OAuth error, and falls back on the status for a proxy's or a store's response. */
export function errorFromResponse(status: number, body: string, retryAfter: string | null): StowageError {
  const error =
    readProblem(status, body) ??
    new StowageError(status, 'http_error', `The server answered with status ${status}.`);
  error.retryAfter = Number(retryAfter) || undefined;
  return error;
}
