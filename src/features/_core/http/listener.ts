import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { type Config, settingError } from '../config/index.ts';
import { AppError, errorMessage } from '../errors.ts';
import { newId } from '../ids.ts';
import type { Logger } from '../logger.ts';
import { getTraffic, refuseUnparsed, sendResponse, toRequest } from './bridge.ts';
import { formatIgnoredFields, IGNORED_FIELDS_HEADER } from './ignored-fields.ts';
import { problemResponse, toAppError } from './problem.ts';
import { type RequestContext, setRequestContext } from './request-context.ts';
import { firstSegment, useOriginForm } from './target.ts';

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

export interface Listener {
  /** Stops listening, and waits for the requests under way. */
  close(): Promise<void>;
}

const DRAIN_LIMIT_MS = 60_000;
/** Longer than the 60 seconds for which common proxies keep a connection. */
const KEEP_ALIVE_MS = 75_000;

function header(req: IncomingMessage, name: string): string {
  return String(req.headers[name] ?? '');
}

/** Each trusted proxy appends the address that it saw. The client can forge anything to the left of those. */
function clientAddress(req: IncomingMessage, trustedProxies: number): string {
  const forwarded = header(req, 'x-forwarded-for')
    .split(',')
    .map((hop) => hop.trim());
  const hop = trustedProxies > 0 ? forwarded[Math.max(0, forwarded.length - trustedProxies)] : undefined;
  return hop || req.socket.remoteAddress || 'unknown';
}

function chooseRequestId(req: IncomingMessage): string {
  const given = header(req, 'x-request-id');
  return given && /^[\w.-]{1,64}$/.test(given) ? given : newId();
}

function commonHeaders(requestId: string): Record<string, string> {
  return { 'x-request-id': requestId, 'x-content-type-options': 'nosniff' };
}

function setHeaders(res: ServerResponse, headers: Record<string, string>): void {
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
}

export function addressTaken({ host, port }: Config, error: unknown): AppError {
  return settingError(
    `HOST and PORT must name a free address on this machine (now ${host}:${port}): ${errorMessage(error)}`,
  );
}

/**
 * Listens with node:http rather than Bun.serve, which drops Content-Length from every streamed
 * body, and so from every download out of S3.
 */
export async function listen(config: Config, log: Logger, handlers: Handlers): Promise<Listener> {
  const filesPattern = `${config.files.path}/*`;
  const appHost = new URL(config.appUrl).host;
  const fileHosts = [config.files.origin, config.files.cdnUrl]
    .flatMap((url) => (url ? [new URL(url).host] : []))
    .filter((host) => host !== appHost);
  const underWay = new Set<Promise<unknown>>();
  let closing = false;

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
    if (closing) res.setHeader('connection', 'close');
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
    if (!res.writableFinished) track(res, once(res, 'close'));
  }

  function accept(req: IncomingMessage, res: ServerResponse): void {
    useOriginForm(req);
    const cached = !closing && handlers.files.matches(req.url ?? '') && handlers.files.cached(req);
    if (cached) sendCached(req, res, cached);
    else track(res, handle(req, res));
  }

  function track(res: ServerResponse, work: Promise<unknown>): void {
    const handling: Promise<unknown> = work
      .catch((err) => {
        log.error({ err }, 'no response could be sent');
        res.destroy();
      })
      .finally(() => underWay.delete(handling));
    underWay.add(handling);
  }

  // No limit on a whole request: a large upload may take hours. The bridge ends one that stalls.
  const options = { requestTimeout: 0, keepAliveTimeout: KEEP_ALIVE_MS, optimizeEmptyRequests: true };
  const server = createServer(options, accept).on('checkContinue', accept);
  server.on('clientError', refuseUnparsed);
  await new Promise<void>((resolve, reject) =>
    server.once('error', reject).listen(config.port, config.host, resolve),
  ).catch((error) => {
    throw addressTaken(config, error);
  });

  return {
    async close() {
      closing = true;
      server.close();
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_LIMIT_MS);
      while (underWay.size > 0) await Promise.all(underWay);
      clearTimeout(deadline);
      server.closeAllConnections();
    },
  };
}
