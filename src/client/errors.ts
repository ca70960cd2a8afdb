/** A refusal by the service or a store, or a connection that failed (`status` 0). */
export class StowageError extends Error {
  override readonly name = 'StowageError';

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    /** The rest of the problem document, such as `field`. */
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

export function connectionFailed(): StowageError {
  return new StowageError(0, 'connection_failed', 'The connection failed.');
}

/** Reads a problem document, or makes do with the status when a proxy or a store answered. */
export function errorFromAnswer(status: number, body: string): StowageError {
  try {
    const { code, detail, ...details } = JSON.parse(body);
    if (typeof code === 'string' && typeof detail === 'string')
      return new StowageError(status, code, detail, details);
  } catch {
    // Not JSON.
  }
  return new StowageError(status, 'http_error', `The server answered with status ${status}.`);
}
