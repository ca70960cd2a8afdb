import type { AnyElysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Uploads } from '../uploads/index.ts';
import type { Galleries } from './assets/service.ts';
import { ProductQuery } from './schemas.ts';
import type { Products } from './service.ts';

const PAGE_SIZE = 50;

export function productPages(
  auth: Auth,
  pages: Pages,
  { products, galleries, uploads }: { products: Products; galleries: Galleries; uploads: Uploads },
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
        const { items, ...page } = await products.list(actor, { limit: PAGE_SIZE, ...query });
        const listed = items.map(({ images, description: _, ...product }) => ({
          ...product,
          cover: images[0],
          imageCount: images.length,
          missingAltCount: images.filter(({ alt }) => !alt).length,
        }));
        const props = {
          products: { items: listed, ...page },
          query,
          target: await uploads.target(actor),
        };
        return pages.render(request, 'products/Index', props, { actor });
      },
      { access: { role: 'staff', sessionOnly: true }, query: ProductQuery },
    )
    .get(
      '/products/:id',
      async ({ actor, request, params }) => {
        const product = await products.get(actor, params.id);
        const assets = await galleries.listAssets(actor, product.images);
        const props = { product, assets, target: await uploads.target(actor) };
        return pages.render(request, 'products/Edit', props, { actor });
      },
      { access: { role: 'staff', sessionOnly: true } },
    );
}
