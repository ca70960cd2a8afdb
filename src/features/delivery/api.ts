import type { IncomingMessage } from 'node:http';
import { AppError } from '../_core/errors.ts';
import { type FileHandler, problemResponse } from '../_core/http/index.ts';
import { respondToFileUrl } from './cached-response.ts';
import { CROSS_ORIGIN_HEADERS } from './headers.ts';
import { parsePathUrl } from './path-urls.ts';
import type { Delivery } from './service.ts';
import { FILE_PATH } from './urls.ts';

const ALLOWED_METHODS = 'GET, HEAD, OPTIONS';

function isFilePath(path: string): boolean {
  return FILE_PATH.test(path) || parsePathUrl(path) !== undefined;
}

function respondToOtherMethod(method: string | undefined): Response {
  const response =
    method === 'OPTIONS'
      ? new Response(null, { status: 204, headers: { 'access-control-allow-headers': '*' } })
      : problemResponse(new AppError('method_not_allowed', 'A file URL can only be read, with GET or HEAD.'));
  response.headers.set('allow', ALLOWED_METHODS);
  return response;
}

/** Serves the file URLs, which all start with `filesPath`. With `isShared`, routes of the app start with it too. */
export function fileHandler(delivery: Delivery, filesPath: string, { isShared = false } = {}): FileHandler {
  const prefix = `${filesPath}/`;

  function matches(url: string): boolean {
    return url.startsWith(prefix) && (!isShared || isFilePath(url.slice(prefix.length).replace(/\?.*/, '')));
  }

  function respond(req: IncomingMessage): ReturnType<FileHandler['respond']> {
    if (req.method !== 'GET' && req.method !== 'HEAD') return respondToOtherMethod(req.method);
    return respondToFileUrl(delivery, req, (req.url ?? '').slice(prefix.length));
  }
  return { matches, headers: CROSS_ORIGIN_HEADERS, respond };
}
