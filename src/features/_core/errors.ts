import { API_ERRORS, COMMAND_ERRORS, type ErrorKind } from '../../shared/api/error-codes.ts';

export type { ErrorKind };

const CATALOGUE = { ...API_ERRORS, ...COMMAND_ERRORS };

export type AppErrorCode = keyof typeof CATALOGUE;

export interface AppErrorOptions {
  /** Needed only for a code that has more than one kind in the catalogue. */
  kind?: ErrorKind;
  cause?: unknown;
  /** Seconds after which the same call may succeed. */
  retryAfter?: number;
  /** Further members of the problem document, such as the `field` at fault. */
  details?: Record<string, unknown>;
}

/** An error that is safe to show. `code` is stable, and `message` names the cause and any limit. */
export class AppError extends Error {
  override readonly name = 'AppError';
  readonly kind: ErrorKind;
  readonly retryAfter: number | undefined;
  readonly details: Record<string, unknown> | undefined;

  constructor(
    readonly code: AppErrorCode,
    message: string,
    options: AppErrorOptions = {},
  ) {
    super(message, { cause: options.cause });
    this.kind = options.kind ?? CATALOGUE[code][0];
    this.retryAfter = options.retryAfter;
    this.details = options.details;
  }
}

export function invalidField(field: string, message: string, code: AppErrorCode = 'invalid_field'): AppError {
  return new AppError(code, message, { kind: 'invalid', details: { field } });
}

/** Whether `error` is an `AppError` with one of these codes. */
export function hasCode(error: unknown, ...codes: AppErrorCode[]): boolean {
  return error instanceof AppError && codes.includes(error.code);
}

/** The `code` of a system or driver error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : undefined;
}

export function errorMessage(error: unknown): string {
  return (error instanceof Error && error.message) || errorCode(error) || String(error);
}
