import { AppError } from '../../_core/errors.ts';
import { problemResponse, streamResponse } from '../../_core/http/index.ts';
import type { Core } from '../../_core/index.ts';
import { type Signer, verifyExpiringQuery } from '../../_core/signing/signer.ts';
import {
  createProbeSigner,
  type Echo,
  METHOD_HEADER,
  PART_SIZE,
  PATIENCE_MS,
  type Port,
  PROBE_PATHS,
  REQUEST_HEADERS,
  RESPONSE_HEADERS,
} from './protocol.ts';

const PROBE_URL = new RegExp(
  `^(?:https?://[^/]+)?(?:${Object.values(PROBE_PATHS).join('|')})/([a-z-]+)[^?]*\\?expires=`,
);
const SLOW_STEP_MS = 200;
const SLOW_SIZE = (2 * PATIENCE_MS) / SLOW_STEP_MS;

/** What the listener knows of a request. */
interface Arrival {
  port: Port;
  clientAddress: string;
  /** The path and query as they were sent, if the listener has them. */
  target?: string;
}

async function* trickle(): AsyncGenerator<Uint8Array> {
  for (let sent = 0; sent < SLOW_SIZE; sent++) {
    yield Buffer.from('.');
    await Bun.sleep(SLOW_STEP_MS);
  }
}

/** Discards the body, and stops once it has read `enough` bytes. */
async function countBytes({ body }: Request, enough: number): Promise<number> {
  const reader = body?.getReader();
  let size = 0;
  while (reader && size < enough) {
    const { done, value } = await reader.read();
    if (done) break;
    size += value.length;
  }
  return size;
}

/**
 * Tells `stowage doctor` how its requests arrived. They must be signed with the installation's secret, and
 * nothing is read or stored. This is no route, since it serves both ports and every method.
 */
export class ProbeEndpoint {
  private readonly signer: Signer;

  constructor(private readonly core: Pick<Core, 'config' | 'database' | 'secret'>) {
    this.signer = createProbeSigner(core.secret, core.database.id);
  }

  matches(url: string): boolean {
    return PROBE_URL.test(url);
  }

  async respond(request: Request, arrival: Arrival): Promise<Response> {
    const url = new URL(request.url);
    try {
      verifyExpiringQuery(this.signer, 'request', url.searchParams);
    } catch (error) {
      if (error instanceof AppError) return problemResponse(error);
      throw error;
    }
    const headers = {
      'cache-control': 'no-store',
      [METHOD_HEADER]: request.method,
      ...RESPONSE_HEADERS[arrival.port],
    };
    const action = PROBE_URL.exec(arrival.target ?? request.url)?.[1];
    if (action === 'slow') return streamResponse(trickle(), SLOW_SIZE, { headers });
    if (action === 'range')
      return request.headers.get('range') === 'bytes=0-1'
        ? new Response('01', { status: 206, headers: { ...headers, 'content-range': 'bytes 0-1/10' } })
        : new Response('0123456789', { headers });
    const bodySize = await countBytes(request, action === 'first-bytes' ? 1 : PART_SIZE + 1);
    return Response.json(this.describe(request, url, arrival, bodySize), { headers });
  }

  private describe(
    { headers }: Request,
    url: URL,
    { port, clientAddress, target }: Arrival,
    bodySize: number,
  ): Echo {
    const { appUrl, trustedProxies } = this.core.config;
    const expected = Object.entries(REQUEST_HEADERS[port]);
    return {
      proof: this.signer.sign(`response ${url.searchParams.get('expires')}`),
      port,
      path: target?.split('?')[0] ?? url.pathname,
      host: headers.get('host') ?? '',
      forwardedHost: headers.get('x-forwarded-host') ?? '',
      forwardedProto: headers.get('x-forwarded-proto') ?? '',
      forwardedFor: headers.get('x-forwarded-for') ?? '',
      clientAddress,
      lostHeaders: expected.filter(([name, value]) => headers.get(name) !== value).map(([name]) => name),
      bodySize,
      appUrl,
      trustedProxies,
    };
  }
}
