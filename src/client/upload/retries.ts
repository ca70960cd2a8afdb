import { isMisconfiguration } from '../connection-failures.ts';
import { StowageError } from '../errors.ts';

/** Whether the same request may succeed later. */
export function isTransient(error: unknown): error is StowageError {
  if (!(error instanceof StowageError) || isMisconfiguration(error)) return false;
  const fromProxyOrStore = error.code === 'http_error' && error.status === 500;
  return (
    fromProxyOrStore ||
    ['offset_mismatch', 'connection_failed'].includes(error.code) ||
    [408, 502, 503, 504].includes(error.status)
  );
}

/** Waits, but not beyond an abort. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal.addEventListener('abort', end);
  });
}
