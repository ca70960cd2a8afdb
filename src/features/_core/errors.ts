/** What went wrong, in terms that both HTTP and the command line can translate. */
export type ErrorKind =
  | 'malformed'
  | 'unauthenticated'
  | 'forbidden'
  | 'not_found'
  | 'method_not_allowed'
  | 'conflict'
  | 'gone'
  | 'precondition'
  | 'too_large'
  | 'unsupported'
  | 'out_of_range'
  | 'invalid'
  | 'locked'
  | 'rate_limited'
  | 'unavailable'
  | 'full'
  | 'internal';

export interface AppErrorOptions {
  cause?: unknown;
  /** Seconds after which the same call may succeed. */
  retryAfter?: number;
  /** Further members of the problem document, such as the `field` at fault. */
  details?: Record<string, unknown>;
}

/** An error that is safe to show. `code` is stable; `message` names the cause and any limit. */
export class AppError extends Error {
  override readonly name = 'AppError';
  readonly retryAfter: number | undefined;
  readonly details: Record<string, unknown> | undefined;

  constructor(
    readonly kind: ErrorKind,
    readonly code: string,
    message: string,
    options: AppErrorOptions = {},
  ) {
    super(message, { cause: options.cause });
    this.retryAfter = options.retryAfter;
    this.details = options.details;
  }
}

export function invalidField(field: string, message: string, code = 'invalid_field'): AppError {
  return new AppError('invalid', code, message, { details: { field } });
}

/** The `code` of a system, driver or application error. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function errorMessage(error: unknown): string {
  return (error instanceof Error && error.message) || errorCode(error) || String(error);
}
