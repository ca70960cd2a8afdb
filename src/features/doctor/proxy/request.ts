// Doctor's requests use node:http, because fetch rewrites paths and cannot declare a body that it never sends.
import { once } from 'node:events';
import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { KiB } from '../../../shared/lib/bytes.ts';
import { expiringQuery, type Signer } from '../../_core/signing/signer.ts';
import { type Echo, PATIENCE_MS, type Port, PROBE_PATHS, type ProbeAction } from './protocol.ts';

/** Long enough for a service whose clock is wrong to accept the request, so that this can be reported. */
const VALID_FOR_MS = 86_400_000;
const MAX_RESPONSE_SIZE = 64 * KiB;
const TRICKLE = { bytes: 4 * KiB, everyMs: 100 };

export interface RequestOptions {
  signal: AbortSignal;
  method?: string;
  headers?: Record<string, string>;
  body?: Uint8Array;
  /** Declares a body of this size, but sends only a trickle until the response comes. */
  declaredSize?: number;
  /** Returns at the first bytes of the response's body. */
  stopsEarly?: boolean;
}

export interface Reply {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

/** Sends one request on a connection of its own. It follows no redirect. */
export async function send(origin: string, path: string, options: RequestOptions): Promise<Reply> {
  const { signal, method = 'GET', body, declaredSize = body?.length, stopsEarly } = options;
  const headers = {
    ...options.headers,
    ...(declaredSize !== undefined && { 'content-length': declaredSize }),
  };
  const start = origin.startsWith('https:') ? httpsRequest : httpRequest;
  const request = start(origin, { path, method, headers, signal, agent: false });
  // A proxy may close the connection while a body that it has refused is still being sent.
  request.on('error', () => {});
  let trickle: Timer | undefined;
  if (options.declaredSize === undefined) request.end(body);
  else {
    // Some proxies pass a response on only between two reads of the request's body.
    const writeMore = (): boolean => request.write(Buffer.alloc(TRICKLE.bytes));
    trickle = setInterval(writeMore, TRICKLE.everyMs);
    writeMore();
  }
  try {
    const [response] = (await once(request, 'response', { signal })) as [IncomingMessage];
    let text = '';
    for await (const chunk of response) {
      text += chunk;
      if (stopsEarly || text.length > MAX_RESPONSE_SIZE) break;
    }
    signal.throwIfAborted();
    return { status: response.statusCode ?? 0, headers: response.headers, text };
  } finally {
    clearInterval(trickle);
    request.destroy();
  }
}

/** Sends signed probes to one of the service's public addresses. */
export class ProbeClient {
  private readonly expires = Date.now() + VALID_FOR_MS;

  constructor(
    readonly origin: string,
    readonly port: Port,
    private readonly signer: Signer,
  ) {}

  path(action: ProbeAction, suffix = ''): string {
    return `${PROBE_PATHS[this.port]}/${action}${suffix}`;
  }

  send(action: ProbeAction, options: RequestOptions, suffix = ''): Promise<Reply> {
    const query = expiringQuery(this.signer, 'request', this.expires);
    return send(this.origin, `${this.path(action, suffix)}?${query}`, options);
  }

  /** Like `send`, but returns undefined if the proxy holds the request or the response back. */
  async sendUnlessHeld(action: ProbeAction, options: RequestOptions): Promise<Reply | undefined> {
    const patience = AbortSignal.timeout(PATIENCE_MS);
    try {
      return await this.send(action, { ...options, signal: AbortSignal.any([options.signal, patience]) });
    } catch (error) {
      if (patience.aborted) return undefined;
      throw error;
    }
  }

  /** Returns undefined unless the reply comes from this installation. */
  readEcho({ text }: Reply): Echo | undefined {
    try {
      const echo: Echo = JSON.parse(text);
      return this.signer.verify(`response ${this.expires}`, echo.proof) ? echo : undefined;
    } catch {
      return undefined;
    }
  }
}
