// The request target is the part of the request line between the method and the HTTP version.
import type { IncomingMessage } from 'node:http';
import { percentDecode } from './input.ts';

const ABSOLUTE_FORM = /^https?:\/\/([^/?#]*)\/?/i;

/** Turns `GET http://host/path` into `GET /path`. Its host replaces the Host header (RFC 9112 section 3.2.2). */
export function useOriginForm(req: IncomingMessage): void {
  const { url = '/' } = req;
  const match = url.startsWith('/') ? null : ABSOLUTE_FORM.exec(url);
  if (!match) return;
  req.headers.host = match[1];
  req.url = `/${url.slice(match[0].length)}`;
}

function repairSegment(segment: string): string {
  try {
    decodeURIComponent(segment);
    return segment;
  } catch {
    return encodeURIComponent(percentDecode(segment));
  }
}

/**
 * The router gives null for a path parameter that it cannot decode, such as `50%` or `caf%E9`. This
 * escapes such a segment properly, so that every route gets the text that `percentDecode` reads in it.
 */
export function repairPathEscapes(target: string): string {
  if (!target.includes('%')) return target;
  return target.replace(/^[^?]*/, (path) => path.split('/').map(repairSegment).join('/'));
}

/** Gives `/api` for `/api/assets?limit=1`. */
export function firstSegment(target: string): string {
  return /^\/[^/?]*/.exec(target)?.[0] ?? '';
}
