// What every port of the service has in common: its limits, request ids, and a stop that waits for requests.
import {
  createServer,
  type IncomingMessage,
  type Server,
  type ServerOptions,
  type ServerResponse,
} from 'node:http';
import { settingError } from '../config/index.ts';
import { type AppError, errorMessage } from '../errors.ts';
import { newId } from '../ids.ts';
import type { Logger } from '../logger.ts';
import { useOriginForm } from './target.ts';

export interface Listener {
  /** Stops listening, and waits for the requests under way. */
  close(): Promise<void>;
}

export interface ListenAddress {
  host: string;
  port: number;
  /** The setting that holds the port. */
  setting: string;
}

interface ServerSetup {
  /** Returns a promise unless the response is already complete. */
  handle(req: IncomingMessage, res: ServerResponse): Promise<unknown> | undefined;
  /** Runs before the server listens. */
  configure?(server: Server): void;
  options?: ServerOptions;
}

const DRAIN_LIMIT_MS = 60_000;
/** Longer than the 60 seconds for which common proxies keep a connection. */
const KEEP_ALIVE_MS = 75_000;

export function header(req: IncomingMessage, name: string): string {
  return String(req.headers[name] ?? '');
}

/** Each trusted proxy appends the address that it saw. The client can forge anything to the left of those. */
export function clientAddress(req: IncomingMessage, trustedProxies: number): string {
  if (trustedProxies === 0) return req.socket.remoteAddress || 'unknown';
  const forwarded = header(req, 'x-forwarded-for')
    .split(',')
    .map((hop) => hop.trim());
  const hop = forwarded[Math.max(0, forwarded.length - trustedProxies)];
  return hop || req.socket.remoteAddress || 'unknown';
}

export function chooseRequestId(req: IncomingMessage): string {
  const given = header(req, 'x-request-id');
  return given && /^[\w.-]{1,64}$/.test(given) ? given : newId();
}

export function setHeaders(res: ServerResponse, headers: Record<string, string | number>): void {
  for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
}

let endOfTurn: Promise<void> | undefined;

/**
 * Waits for the other requests that arrived in this turn of the event loop. They then take each step one
 * after another, while its code and data are in the processor's cache.
 */
export function joinOtherRequests(): Promise<void> {
  endOfTurn ??= new Promise(setImmediate).then(() => {
    endOfTurn = undefined;
  });
  return endOfTurn;
}

export function addressTaken({ host, port, setting }: ListenAddress, error: unknown): AppError {
  return settingError(
    `HOST and ${setting} must name a free address on this machine (now ${host}:${port}): ${errorMessage(error)}`,
  );
}

/**
 * Listens with node:http rather than Bun.serve, which drops Content-Length from every streamed
 * body, and so from every download out of S3. docs/architecture.md has the other reasons.
 */
export async function startServer(
  address: ListenAddress,
  log: Logger,
  { handle, configure, options }: ServerSetup,
): Promise<Listener> {
  const underWay = new Set<Promise<unknown>>();
  let isClosing = false;

  function accept(req: IncomingMessage, res: ServerResponse): void {
    useOriginForm(req);
    if (isClosing) res.setHeader('connection', 'close');
    const work = handle(req, res);
    if (!work) return;
    const handling: Promise<unknown> = work
      .catch((err) => {
        log.error({ err }, 'no response could be sent');
        res.destroy();
      })
      .finally(() => underWay.delete(handling));
    underWay.add(handling);
  }

  // No limit on a whole request: a large upload may take hours. The bridge ends one that stalls.
  const limits = { requestTimeout: 0, keepAliveTimeout: KEEP_ALIVE_MS, optimizeEmptyRequests: true };
  const server = createServer({ ...limits, ...options }, accept).on('checkContinue', accept);
  configure?.(server);
  await new Promise<void>((resolve, reject) =>
    server.once('error', reject).listen(address.port, address.host, resolve),
  ).catch((error) => {
    throw addressTaken(address, error);
  });

  return {
    async close() {
      isClosing = true;
      server.close();
      const deadline = setTimeout(() => server.closeAllConnections(), DRAIN_LIMIT_MS);
      while (underWay.size > 0) await Promise.all(underWay);
      clearTimeout(deadline);
      server.closeAllConnections();
    },
  };
}
