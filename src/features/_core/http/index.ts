export { sendStream } from './bridge.ts';
export { type Answer, answerWith, exchangeOf } from './exchange.ts';
export { declaredLength, decodeName, mediaTypeOf, percentDecode, queryOf } from './input.ts';
export { type Answered, type Handlers, listen } from './listener.ts';
export { explain, problemResponse, statusOf } from './problem.ts';
export { createRoot } from './root.ts';
export { choice, integer, pageQuery, readJson, text } from './schemas.ts';

export function noContent(): Response {
  return new Response(null, { status: 204 });
}
