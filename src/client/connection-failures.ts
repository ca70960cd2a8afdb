// Explains why a request got no response. Node and Bun report the cause as a code. A browser hides it, so there
// further requests find it out.
import type { OriginCheck } from './api.ts';
import { StowageError } from './errors.ts';

/** The `details.reason` of a `connection_failed` error. */
export type ConnectionFailure =
  | 'refused'
  | 'dns'
  | 'tls'
  | 'timeout'
  | 'interrupted'
  | 'unreachable'
  | 'offline'
  | 'mixed_content'
  | 'origin_not_allowed'
  | 'no_cors_headers'
  | 'store_cors';

const PROBE_MS = 5000;
const LOOPBACK_HOST = /^(127\.[\d.]+|\[::1\]|(.+\.)?localhost)$/;

const SYSTEM_CAUSES: [code: RegExp, reason: ConnectionFailure, explanation: string][] = [
  [/REFUSED/i, 'refused', 'nothing listens there. Check that the server runs, and the port in the url'],
  [/ENOTFOUND|EAI_|DNS/i, 'dns', 'the host name was not found. Check its spelling'],
  [
    /CERT|SIGNATURE|ISSUER/i,
    'tls',
    'its TLS certificate is not trusted. For a private authority, set NODE_EXTRA_CA_CERTS',
  ],
  [/SSL|TLS|EPROTO/i, 'tls', 'the TLS handshake failed. Check whether the url should start with http://'],
  [/TIME_?D?OUT/i, 'timeout', 'it did not respond in time'],
  [/RESET|EPIPE|SOCKET$|CLOSED/i, 'interrupted', 'it was closed before a response arrived'],
];

/** The code of the innermost cause that has one, such as `ECONNREFUSED`. */
function findSystemCode(error: unknown, depth = 0): string | undefined {
  if (typeof error !== 'object' || !error || depth > 4) return undefined;
  const { code, cause, errors } = error as { code?: unknown; cause?: unknown; errors?: unknown[] };
  return findSystemCode(cause ?? errors?.[0], depth + 1) ?? (typeof code === 'string' ? code : undefined);
}

/** Only the origin is ever shown, because the rest of a presigned URL is a credential. */
export function describeServer(url: string): string {
  return /^https?:\/\/(?:[^/?#]*@)?([^/?#]+)/i.test(url)
    ? url.replace(/^(https?:\/\/)(?:[^/?#]*@)?([^/?#]+).*$/is, '$1$2')
    : 'the server';
}

function failure(url: string, reason: ConnectionFailure, explanation: string, cause: unknown): StowageError {
  const message = `The connection to ${describeServer(url)} failed: ${explanation}.`;
  return Object.assign(new StowageError(0, 'connection_failed', message, { reason }), { cause });
}

export function connectionFailed(url: string, cause: unknown): StowageError {
  const code = findSystemCode(cause);
  const known = code && SYSTEM_CAUSES.find(([pattern]) => pattern.test(code));
  if (known) return failure(url, known[1], `${known[2]} (${code})`, cause);
  if (globalThis.navigator?.onLine === false) return failure(url, 'offline', 'this device is offline', cause);
  const { location } = globalThis;
  if (location?.protocol === 'https:' && /^http:/i.test(url) && !LOOPBACK_HOST.test(new URL(url).hostname))
    return failure(
      url,
      'mixed_content',
      'a page on https cannot call an http address (mixed content). Serve it over https',
      cause,
    );
  const inner = (cause as { cause?: Error } | undefined)?.cause?.message;
  const detail = code ?? inner;
  const advice = location ? ", and that the page's Content-Security-Policy allows it" : '';
  return failure(
    url,
    'unreachable',
    `it cannot be reached${detail ? ` (${detail})` : ''}. Check that it runs at that address${advice}`,
    cause,
  );
}

/** Whether only a change of settings can help, so that trying again is pointless. */
export function isMisconfiguration({ details }: StowageError): boolean {
  return ['tls', 'mixed_content', 'origin_not_allowed'].includes(String(details.reason));
}

function mayBeCors(error: unknown, url: string): error is StowageError {
  const { location } = globalThis;
  const isUnexplained = error instanceof StowageError && error.details.reason === 'unreachable';
  return isUnexplained && Boolean(location) && new URL(url, location.href).origin !== location.origin;
}

function probe(url: string, mode: 'cors' | 'no-cors', signal?: AbortSignal): Promise<Response | undefined> {
  const timeout = AbortSignal.timeout(PROBE_MS);
  return fetch(url, { mode, signal: signal ? AbortSignal.any([signal, timeout]) : timeout }).catch(() => {
    signal?.throwIfAborted();
    return undefined;
  });
}

/** In a browser, tells a refused origin from a service that is down. Returns any other error as it is. */
export async function explainServiceFailure(
  error: unknown,
  serviceUrl: string,
  signal?: AbortSignal,
): Promise<unknown> {
  if (!mayBeCors(error, serviceUrl)) return error;
  const { origin } = globalThis.location;
  const explain = (reason: ConnectionFailure, explanation: string): StowageError =>
    failure(serviceUrl, reason, explanation, error.cause);
  const probeUrl = `${serviceUrl}/api/origin`;
  const response = await probe(probeUrl, 'cors', signal);
  const check = (await response?.json().catch(() => undefined)) as OriginCheck | undefined;
  if (check?.isAllowed === false)
    return explain(
      'origin_not_allowed',
      `Stowage runs, but does not allow this page's origin. Add ${origin} to its ALLOWED_ORIGINS setting, and restart it`,
    );
  if (check?.isAllowed)
    return explain(
      'interrupted',
      "Stowage runs and allows this page, but the request was cut off. If that repeats for an upload, raise the proxy's limit on request bodies",
    );
  if (!response && !(await probe(probeUrl, 'no-cors', signal))) return error;
  return explain(
    'no_cors_headers',
    `a server responds, but without CORS headers for ${origin}. The url may be wrong, Stowage may be down behind its proxy, or an older Stowage lacks this origin in ALLOWED_ORIGINS`,
  );
}

/** In a browser, tells a store without a CORS rule from one that cannot be reached. */
export async function explainStoreFailure(
  error: unknown,
  url: string,
  signal?: AbortSignal,
): Promise<unknown> {
  if (!mayBeCors(error, url) || !(await probe(new URL(url).origin, 'no-cors', signal))) return error;
  const explanation = `the store responds, but seems to have no CORS rule for ${globalThis.location.origin}. Run "stowage stores check --set-cors"`;
  return failure(url, 'store_cors', explanation, error.cause);
}
