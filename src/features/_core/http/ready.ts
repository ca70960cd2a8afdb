import type { ServerResponse } from 'node:http';

/** A whole answer that is sent many times. */
export interface ReadyAnswer {
  status: number;
  headers: Record<string, string>;
  body: Uint8Array | undefined;
}

/** Where node:http keeps a response's headers: by lower-case name, each a name and a value. */
type HeaderStore = Record<symbol, Record<string, [string, string]>>;

const checked = new WeakMap<ReadyAnswer, { key: symbol; headers: HeaderStore[symbol] }>();

export function stamp(res: ServerResponse, requestId: string): ServerResponse {
  return res.setHeader('x-request-id', requestId).setHeader('x-content-type-options', 'nosniff');
}

/**
 * Checking the headers is a third of what node:http spends on a response, so later responses take
 * over the first one's. That reaches into a private field; without it, each takes the public way.
 */
export function sendReady(res: ServerResponse, answer: ReadyAnswer, requestId: string): void {
  const store = res as unknown as HeaderStore;
  const first = checked.get(answer);
  if (first) {
    store[first.key] = { ...first.headers, 'x-request-id': ['x-request-id', requestId] };
    res.statusCode = answer.status;
  } else {
    stamp(res, requestId).writeHead(answer.status, answer.headers);
    const key = Object.getOwnPropertySymbols(res).find(({ description }) => description === 'kOutHeaders');
    if (key && store[key]?.['x-request-id']?.[1] === requestId)
      checked.set(answer, { key, headers: { ...store[key] } });
  }
  res.end(answer.body);
}
