import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Logger } from '../logger.ts';

export type Answer = (req: IncomingMessage, res: ServerResponse) => Promise<void>;

/** What the listener knows about a request beyond the request itself. */
export interface RequestContext {
  /** The client's address, as the trusted proxies report it. */
  address: string;
  /** Carries the request id. */
  log: Logger;
  /** Set by a route that sends its answer itself. Only the headers of the response that it returns count. */
  answer?: Answer;
}

const exchanges = new WeakMap<Request, RequestContext>();

export function setRequestContext(request: Request, exchange: RequestContext): void {
  exchanges.set(request, exchange);
}

export function getRequestContext(request: Request): RequestContext {
  const exchange = exchanges.get(request);
  if (!exchange) throw new Error('The request did not come through the listener');
  return exchange;
}

/** For a route to return when its answer is a stream. */
export function answerWith(request: Request, answer: Answer): Response {
  getRequestContext(request).answer = answer;
  return new Response(null);
}
