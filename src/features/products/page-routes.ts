import type { AnyElysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Uploads } from '../uploads/index.ts';
import { ProductQuery } from './schemas.ts';
import type { Products } from './service.ts';

const PAGE_SIZE = 48;

export function productPages(
  auth: Auth,
  pages: Pages,
  { products, uploads }: { products: Products; uploads: Uploads },
): AnyElysia {
  return routes(auth)
    .get(
      '/p/:id',
      async ({ request, params }) =>
        pages.render(request, 'products/Public', await products.getPublished(params.id), { isStatic: true }),
      { anonymous: true },
    )
    .get(
      '/products',
      async ({ actor, request, query }) => {
        const { items, nextCursor } = await products.list(actor, { limit: PAGE_SIZE, ...query });
        const listed = items.map(({ images, description: _, ...product }) => ({
          ...product,
          cover: images[0],
          imageCount: images.length,
        }));
        const props = {
          products: { items: listed, nextCursor },
          q: query.q ?? '',
          target: await uploads.target(actor),
        };
        return pages.render(request, 'products/Index', props, { actor });
      },
      { access: { role: 'staff', sessionOnly: true }, query: ProductQuery },
    )
    .get(
      '/products/:id',
      async ({ actor, request, params }) => {
        const props = { product: await products.get(actor, params.id), target: await uploads.target(actor) };
        return pages.render(request, 'products/Edit', props, { actor });
      },
      { access: { role: 'staff', sessionOnly: true } },
    );
}
