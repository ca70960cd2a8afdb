import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { bytes, type RouteDefinition, routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { anyObject } from '../_core/input/schema-types.ts';
import { buildOpenApi } from './openapi.ts';
import { searchRoutes } from './search.ts';

/** `listRoutes` is called at each request, since these routes are themselves in the list. */
export function referenceRoutes(
  auth: Auth,
  pages: Pages,
  appUrl: string,
  listRoutes: () => RouteDefinition[],
): AnyElysia {
  return routes(auth, 'Operations')
    .get('/api/openapi.json', () => Response.json(buildOpenApi(listRoutes(), appUrl)), {
      summary: 'Get this reference as an OpenAPI document',
      anonymous: true,
      response: { 200: anyObject },
    })
    .get(
      '/api/docs',
      ({ request, query: { q = '' } }) => {
        const document = buildOpenApi(listRoutes(), appUrl);
        const props = { document: { ...document, paths: {} }, operations: searchRoutes(document, q), q };
        return pages.render(request, 'reference/Index', props, { isStatic: true });
      },
      {
        summary: 'Get this reference as a page',
        anonymous: true,
        query: t.Object({ q: t.Optional(t.String({ maxLength: 200, description: 'Words to search for.' })) }),
        response: { 200: bytes('text/html') },
      },
    );
}
