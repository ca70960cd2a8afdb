import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Config } from '../config/index.ts';
import { AppError } from '../errors.ts';
import type { Logger } from '../logger.ts';
import { getTraffic, refuseUnparsed, sendResponse, toRequest } from './bridge.ts';
import { formatIgnoredFields, IGNORED_FIELDS_HEADER } from './ignored-fields.ts';
import { problemResponse, toAppError } from './problem.ts';
import { type RequestContext, setRequestContext } from './request-context.ts';
import {
  chooseRequestId,
  clientAddress,
  header,
  joinOtherRequests,
  type Listener,
  startServer,
} from './server.ts';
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

/** A response whose body is in memory. It is sent without the cost of a `Response` and its stream. */
export interface BufferedResponse {
  status: number;
  headers: Record<string, string>;
  body?: Uint8Array;
  /** Is called if the socket is done with the body's memory at once. */
  onSent?(): void;
  /** Such a response is only counted, and not timed. */
  isFromCache?: boolean;
}

type FileResponse = Response | BufferedResponse;

/** Handles the requests under the files path. They skip the app's middleware, and with it every cookie. */
export interface FileHandler {
  matches(url: string): boolean;
  /** Added to every response, errors included. */
  headers: Record<string, string>;
  respond(req: IncomingMessage): FileResponse | Promise<FileResponse>;
}

export interface Handlers {
  files: FileHandler;
  app(request: Request): Response | Promise<Response>;
  observe(summary: RequestSummary): void;
  observeCached(method: string, response: BufferedResponse): void;
}

interface Exchange {
  req: IncomingMessage;
  res: ServerResponse;
  requestId: string;
  started: number;
}

/** Returns nothing if the response is already complete. */
function whenClosed(res: ServerResponse): Promise<unknown> | undefined {
  return res.writableFinished || res.closed
    ? undefined
    : new Promise((resolve) => res.once('close', resolve));
}

/** Listens on PORT, for the app and for file URLs. */
export function listen(config: Config, log: Logger, handlers: Handlers): Promise<Listener> {
  const filesPattern = `${config.files.path}/*`;
  const fileHeaders = Object.entries(handlers.files.headers);
  const appHost = new URL(config.appUrl).host;
  const fileHosts = [config.files.origin, config.files.cdnUrl]
    .flatMap((url) => (url ? [new URL(url).host] : []))
    .filter((host) => host !== appHost);

  function isFileHost(req: IncomingMessage): boolean {
    if (fileHosts.length === 0) return false;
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
    await joinOtherRequests();
    const request = toRequest(req, res, config.appUrl);
    setRequestContext(request, context);
    const response = await handlers.app(request);
    const ignored = response.status < 400 && formatIgnoredFields(request);
    if (ignored) res.setHeader(IGNORED_FIELDS_HEADER, ignored);
    if (context.headLength) response.headers.set('content-length', context.headLength);
    return response;
  }

  /** `context` is undefined for a file URL. */
  function record({ req, res, requestId, started }: Exchange, context?: RequestContext): void {
    const { method = '', url = '' } = req;
    // A URL can hold a credential in its path or its query, so only the route's pattern is logged.
    const path = context ? (context.route ?? `${firstSegment(url)}/*`) : filesPattern;
    const status = res.statusCode;
    const ms = performance.now() - started;
    const { received, sent } = getTraffic(res);
    handlers.observe({ method, path: context ? path : 'files', status, seconds: ms / 1000, received, sent });
    const level = !context && status < 400 ? 'debug' : 'info';
    log[level]({ requestId, method, path, status, ms: Math.round(ms) }, 'request');
  }

  async function send(
    exchange: Exchange,
    response: Response | Promise<Response>,
    context?: RequestContext,
  ): Promise<void> {
    const { req, res, requestId } = exchange;
    try {
      await sendResponse(req, res, await response);
    } catch (thrown) {
      const error = toAppError(thrown, context?.log ?? log.child({ requestId }));
      if (res.headersSent) res.destroy();
      else await sendResponse(req, res, problemResponse(error));
    }
    await whenClosed(res);
    record(exchange, context);
  }

  function sendFile(exchange: Exchange, response: FileResponse): Promise<unknown> | undefined {
    if (response instanceof Response) return send(exchange, response);
    const { req, res, requestId } = exchange;
    const { status, headers, body } = response;
    res.writeHead(status, headers).end(body);
    if (res.writableFinished) response.onSent?.();
    if (response.isFromCache) {
      handlers.observeCached(req.method ?? '', response);
      log.debug({ requestId, method: req.method, path: filesPattern, status, ms: 0 }, 'request');
    } else {
      getTraffic(res).sent = body?.length ?? 0;
      record(exchange);
    }
    return whenClosed(res);
  }

  function handleFile(exchange: Exchange): Promise<unknown> | undefined {
    for (const [name, value] of fileHeaders) exchange.res.setHeader(name, value);
    try {
      const response = handlers.files.respond(exchange.req);
      if (!(response instanceof Promise)) return sendFile(exchange, response);
      return response.then(
        (ready) => sendFile(exchange, ready),
        (thrown) => send(exchange, Promise.reject(thrown)),
      );
    } catch (thrown) {
      return send(exchange, Promise.reject(thrown));
    }
  }

  return startServer({ host: config.host, port: config.port, setting: 'PORT' }, log, {
    handle(req, res) {
      const requestId = chooseRequestId(req);
      const exchange = { req, res, requestId, started: performance.now() };
      res.setHeader('x-request-id', requestId).setHeader('x-content-type-options', 'nosniff');
      if (handlers.files.matches(req.url ?? '')) return handleFile(exchange);
      const context = { address: clientAddress(req, config.trustedProxies), log: log.child({ requestId }) };
      return send(exchange, callApp(req, res, context), context);
    },
    configure: (server) => server.on('clientError', refuseUnparsed),
  });
}
