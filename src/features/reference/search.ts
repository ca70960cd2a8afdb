import { exampleRequest, exampleResponse, type Route } from './examples.ts';
import { resolve } from './sample-values.ts';
import type { OpenApi } from './types.ts';

export interface RouteWithExample extends Route {
  example: { request: string; response: string | undefined };
}

function searchText(document: OpenApi, route: Route): string {
  const bodies = Object.values(route.requestBody?.content ?? {});
  const fields = bodies.flatMap(({ schema = {} }) => Object.keys(resolve(document, schema).properties ?? {}));
  const parameters = route.parameters.map(({ name }) => name);
  return [route.method, route.path, route.summary, ...route.tags, ...parameters, ...fields]
    .join(' ')
    .toLowerCase();
}

/** Lists the routes whose method, path, summary, topic or request fields contain every word of `text`. */
export function searchRoutes(document: OpenApi, text: string): RouteWithExample[] {
  const words = text
    .toLowerCase()
    .replace(/:(\w+)/g, '{$1}')
    .split(/\s+/);
  return Object.entries(document.paths)
    .flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
    )
    .filter((route) => {
      const known = searchText(document, route);
      return words.every((word) => known.includes(word));
    })
    .map((route) => ({
      ...route,
      example: { request: exampleRequest(document, route), response: exampleResponse(document, route) },
    }));
}
