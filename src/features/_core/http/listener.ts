import { once } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Config } from '../config/index.ts';
import { AppError } from '../errors.ts';
import type { Logger } from '../logger.ts';
import { getTraffic, refuseUnparsed, sendResponse, toRequest } from './bridge.ts';
import { formatIgnoredFields, IGNORED_FIELDS_HEADER } from './ignored-fields.ts';
import { problemResponse, toAppError } from './problem.ts';
import { type RequestContext, setRequestContext } from './request-context.ts';
import { chooseRequestId, clientAddress, header, type Listener, setHeaders, startServer } from './server.ts';
import { firstSegment } from './target.ts';

export interface RequestSummary {
  method: string;
  /** `files`, or the pattern of the route, such as `/api/assets/:id`. */
  path: string;
  status: number;
  seconds: number;
  received: number;
  sent: number;
}

/** A complete response that is held in memory and sent many times. */
export interface CachedResponse {
  status: number;
  headers: Record<string, string>;
  body: Uint8Array | undefined;
}

/** Handles the requests under the files path. They skip the app's middleware, and with it every cookie. */
export interface FileHandler {
  matches(url: string): boolean;
  /** Added to every response, errors included. */
  headers: Record<string, string>;
  /** Called first. A response that it returns is sent synchronously. */
  cached(req: IncomingMessage): CachedResponse | undefined;
  respond(req: IncomingMessage): Promise<Response>;
}

export interface Handlers {
  files: FileHandler;
  app(request: Request): Response | Promise<Response>;
  observe(summary: RequestSummary): void;
  observeCached(response: CachedResponse): void;
}

function commonHeaders(requestId: string): Record<string, string> {
  return { 'x-request-id': requestId, 'x-content-type-options': 'nosniff' };
}

/** Listens on PORT, for the app and for file URLs. */
export function listen(config: Config, log: Logger, handlers: Handlers): Promise<Listener> {
  const filesPattern = `${config.files.path}/*`;
  const appHost = new URL(config.appUrl).host;
  const fileHosts = [config.files.origin, config.files.cdnUrl]
    .flatMap((url) => (url ? [new URL(url).host] : []))
    .filter((host) => host !== appHost);

  function isFileHost(req: IncomingMessage): boolean {
    const forwarded = config.trustedProxies > 0 ? header(req, 'x-forwarded-host') : '';
    return [header(req, 'host'), forwarded].some((host) =>
      fileHosts.includes(host.toLowerCase().replace(/:(80|443)$/, '')),
    );
  }

  async function callApp(
    req: IncomingMessage,
    res: ServerResponse,
    context: RequestContext,
  ): Promise<Response> {
    if (!req.url?.startsWith('/') || isFileHost(req))
      throw new AppError('not_found', 'This origin serves files only.');
    const request = toRequest(req, res, config.appUrl);
    setRequestContext(request, context);
    const response = await handlers.app(request);
    const ignored = response.status < 400 && formatIgnoredFields(request);
    if (ignored) res.setHeader(IGNORED_FIELDS_HEADER, ignored);
    if (context.headLength) response.headers.set('content-length', context.headLength);
    return response;
  }

  async function handle(req: IncomingMessage, res: ServerResponse): Promise<void> {
    const started = performance.now();
    const { method = '', url = '' } = req;
    const requestId = chooseRequestId(req);
    const closed = new Promise((resolve) => res.once('close', resolve));
    const context: RequestContext | undefined = handlers.files.matches(url)
      ? undefined
      : { address: clientAddress(req, config.trustedProxies), log: log.child({ requestId }) };
    setHeaders(res, commonHeaders(requestId));
    if (!context) setHeaders(res, handlers.files.headers);
    try {
      await sendResponse(
        req,
        res,
        await (context ? callApp(req, res, context) : handlers.files.respond(req)),
      );
    } catch (thrown) {
      const error = toAppError(thrown, log.child({ requestId }));
      if (res.headersSent) res.destroy();
      else await sendResponse(req, res, problemResponse(error));
    }
    await closed;

    // A URL can hold a credential in its path or its query, so only the route's pattern is logged.
    const path = context ? (context.route ?? `${firstSegment(url)}/*`) : filesPattern;
    const status = res.statusCode;
    const ms = performance.now() - started;
    handlers.observe({
      method,
      path: context ? path : 'files',
      status,
      seconds: ms / 1000,
      ...getTraffic(res),
    });
    const level = !context && status < 400 ? 'debug' : 'info';
    log[level]({ requestId, method, path, status, ms: Math.round(ms) }, 'request');
  }

  function sendCached(req: IncomingMessage, res: ServerResponse, response: CachedResponse): void {
    const { status, headers, body } = response;
    const requestId = chooseRequestId(req);
    res.writeHead(status, { ...commonHeaders(requestId), ...handlers.files.headers, ...headers }).end(body);
    handlers.observeCached(response);
    log.debug({ requestId, method: req.method, path: filesPattern, status, ms: 0 }, 'request');
  }

  return startServer({ host: config.host, port: config.port, setting: 'PORT' }, log, {
    handle(req, res, isClosing) {
      const cached = !isClosing && handlers.files.matches(req.url ?? '') && handlers.files.cached(req);
      if (!cached) return handle(req, res);
      sendCached(req, res, cached);
      return res.writableFinished ? undefined : once(res, 'close');
    },
    configure: (server) => server.on('clientError', refuseUnparsed),
  });
}
