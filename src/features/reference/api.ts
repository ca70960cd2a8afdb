import { type AnyElysia, Elysia } from 'elysia';
import type { Pages } from '../_core/inertia/index.ts';
import type { OpenApi } from './types.ts';

/** `routes` is asked at the first request, when all of them are mounted. */
export function referenceRoutes(appUrl: string, pages: Pages, routes: () => AnyElysia['routes']): AnyElysia {
  let building: Promise<OpenApi> | undefined;
  function document(): Promise<OpenApi> {
    building ??= import('./openapi.ts').then(({ buildOpenApi }) => buildOpenApi(routes(), appUrl));
    return building;
  }
  return new Elysia()
    .get('/api/openapi.json', document)
    .get('/api/docs', async ({ request }) =>
      pages.render(request, 'reference/Index', { document: await document() }, { isStatic: true }),
    );
}
