export { sendStream } from './bridge.ts';
export { type Answer, answerWith, exchangeOf } from './exchange.ts';
export { reportIgnoredFields } from './ignored-fields.ts';
export { declaredLength, decodeName, mediaTypeOf, percentDecode, queryOf } from './input.ts';
export { type Answered, addressTaken, type Handlers, listen } from './listener.ts';
export { explain, problemResponse, statusOf } from './problem.ts';
export type { ReadyAnswer } from './ready.ts';
export { createRoot, type Routes } from './root.ts';
export { choice, integer, limitOrNone, mediaTypes, pageQuery, readJson, text } from './schemas.ts';

export function noContent(): Response {
  return new Response(null, { status: 204 });
}

/** A list that is always short enough to be one page. */
export function listOf<Item>(items: Item[]): { items: Item[]; nextCursor: null } {
  return { items, nextCursor: null };
}
