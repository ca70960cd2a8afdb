import type { Logger } from '../logger.ts';

/** What the listener knows about a request beyond the request itself. */
export interface RequestContext {
  /** The client's address, as the trusted proxies report it. */
  address: string;
  /** Carries the request id. */
  log: Logger;
  /** The pattern of the route that matched, such as `/api/assets/:id`. */
  route?: string;
  /** The Content-Length with which the route responded to a HEAD request. */
  headLength?: string;
}

const contexts = new WeakMap<Request, RequestContext>();

export function setRequestContext(request: Request, context: RequestContext): void {
  contexts.set(request, context);
}

export function getRequestContext(request: Request): RequestContext {
  const context = contexts.get(request);
  if (!context) throw new Error('The request did not come through the listener');
  return context;
}
