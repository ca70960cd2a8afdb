export { idempotencyHeader, preconditionHeaders } from './headers.ts';
export { reportIgnoredFields } from './ignored-fields.ts';
export { declaredLength, parseQuery, percentDecode, readMediaType } from './input.ts';
export {
  type BufferedResponse,
  type FileHandler,
  listen,
  type RequestSummary,
} from './listener.ts';
export { originRoutes } from './origin-api.ts';
export { httpStatus, problemResponse, toAppError } from './problem.ts';
export { getRequestContext } from './request-context.ts';
export { bytes, empty, noContent, onePage, respond, streamResponse } from './responses.ts';
export { createRoot, type PageFailure } from './root.ts';
export { readJson } from './route-input.ts';
export { listRoutes, type RouteDefinition, routes } from './routes.ts';
export { firstSegment } from './target.ts';
