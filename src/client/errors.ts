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

/** Explains an error response that is not Stowage's own. */
function explainStatus(status: number, body: string): string {
  if (status === 413)
    return "A proxy refused the request as too large. Raise its limit on request bodies, such as nginx's client_max_body_size.";
  if ([502, 503, 504].includes(status))
    return 'A proxy could not reach the service behind it, or that service is busy.';
  const storeCode = /<Code>(\w{1,80})<\/Code>/.exec(body)?.[1];
  if (storeCode) return `The store refused the request with ${storeCode}.`;
  // A response to HEAD has no body, so it may well be Stowage's.
  if (!body) return '';
  return status === 401 || status === 403
    ? 'The response is not from Stowage. A proxy or a firewall may have refused the request.'
    : 'The response is not from Stowage. Check that the url is where Stowage runs, without a path.';
}

/** Reads a problem document or an OAuth error, and falls back on the status for a proxy's or a store's response. */
export function errorFromResponse(
  server: string,
  status: number,
  body: string,
  retryAfter: string | null,
): StowageError {
  const message = `The request to ${server} got the status ${status}. ${explainStatus(status, body)}`.trim();
  const error = readProblem(status, body) ?? new StowageError(status, 'http_error', message);
  error.retryAfter = Number(retryAfter) || undefined;
  return error;
}

/** For a successful response that Stowage would not have sent. `found` says what arrived instead. */
export function notStowage(url: string, found: string): StowageError {
  const message = `Expected Stowage's API at ${url || 'this origin'}, but got ${found}. Check that the url is where Stowage runs, without a path.`;
  return new StowageError(0, 'invalid_response', message);
}

export function parseJson<Result>(url: string, text: string): Result {
  try {
    return JSON.parse(text);
  } catch {
    throw notStowage(url, /^\s*</.test(text) ? 'an HTML page' : 'a response that is not JSON');
  }
}
