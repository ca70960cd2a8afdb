import pino from 'pino';
import { errorCode } from './errors.ts';

export type Logger = pino.Logger;

/** Logs only these properties, because drivers attach signed requests and query values to their errors. */
function serialiseError(error: unknown): unknown {
  if (!(error instanceof Error)) return { message: String(error) };
  return {
    type: error.name,
    code: errorCode(error),
    message: error.message,
    stack: error.name === 'AppError' ? undefined : error.stack,
    cause: error.cause === undefined ? undefined : serialiseError(error.cause),
  };
}

export function createLogger(level: string, output: 'stdout' | 'stderr'): Logger {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: serialiseError },
    },
    process[output],
  );
}
