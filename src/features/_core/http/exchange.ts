import type { Logger } from '../logger.ts';

/** What the listener knows about a request beyond the request itself. */
export interface Exchange {
  /** The client's address, as the trusted proxies report it. */
  address: string;
  /** Carries the request id. */
  log: Logger;
}

const exchanges = new WeakMap<Request, Exchange>();

export function setExchange(request: Request, exchange: Exchange): void {
  exchanges.set(request, exchange);
}

export function exchangeOf(request: Request): Exchange {
  const exchange = exchanges.get(request);
  if (!exchange) throw new Error('The request did not come through the listener');
  return exchange;
}
