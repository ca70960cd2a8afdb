import type { IncomingMessage } from 'node:http';
import { parseBoolean } from '../../shared/lib/booleans.ts';
import { AppError } from '../_core/errors.ts';
import { type FileHandler, problemResponse } from '../_core/http/index.ts';
import { CROSS_ORIGIN_HEADERS } from './headers.ts';
import { parsePathUrl } from './path-urls.ts';
import { fileResponse } from './response.ts';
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

  async function respond(req: IncomingMessage): Promise<Response> {
    if (req.method !== 'GET' && req.method !== 'HEAD') return respondToOtherMethod(req.method);
    const [path = '', search] = (req.url ?? '').slice(prefix.length).split('?', 2);
    const query = new URLSearchParams(search);
    const download = parseBoolean(query.get('download') ?? 'false') !== false;

    const snapshot = delivery.hot.snapshot();
    const { file, expires } = await delivery.open(path, query, req.headers.accept ?? '');
    const inMemory = await delivery.hot.remember(req, file, { download, expires }, snapshot);
    return fileResponse(req, inMemory ?? file, { download, expires, allowRedirect: true });
  }
  return { matches, headers: CROSS_ORIGIN_HEADERS, cached: (req) => delivery.hot.find(req), respond };
}
