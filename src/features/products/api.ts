import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import { described, page } from '../_core/input/schema-types.ts';
import { BulkResult } from '../library/schemas.ts';
import { shopStaff } from './access.ts';
import { PhotoMatch, Product, ProductAction, ProductFields, ProductPage, ProductQuery } from './schemas.ts';
import type { Products } from './service.ts';

const MAX_MATCHED_NAMES = 10_000;
const MAX_BULK_IDS = 1000;

const skuRule = t.Object({
  distinctSku: t.Optional(
    described("Refuses a SKU that differs from another product's only by case.", t.Boolean()),
  ),
});

export function productRoutes(auth: Auth, products: Products): AnyElysia {
  return routes(auth, 'Products')
    .get('/api/products', ({ actor, query }) => products.list(actor, query), {
      summary: 'List and search products',
      access: shopStaff('read'),
      query: ProductQuery,
      response: { 200: ProductPage },
    })
    .post(
      '/api/products',
      async ({ actor, body, query, status }) => status(201, await products.create(actor, body, query)),
      {
        summary: 'Add a product',
        access: shopStaff('read', 'write'),
        query: skuRule,
        body: ProductFields,
        response: { 201: Product },
      },
    )
    .post(
      '/api/products/match',
      async ({ actor, body }) => onePage(await products.matchPhotos(actor, body.filenames)),
      {
        summary: "Match photos' names to SKUs",
        access: shopStaff('read'),
        body: t.Object({
          filenames: t.Array(t.String({ maxLength: 4096 }), { maxItems: MAX_MATCHED_NAMES }),
        }),
        response: { 200: page(PhotoMatch) },
      },
    )
    .post('/api/products/bulk', ({ actor, body }) => products.bulk(actor, body.action, body.ids), {
      summary: 'Publish, unpublish or delete many products',
      access: shopStaff('read'),
      body: t.Object({ action: ProductAction, ids: t.Array(t.String(), { maxItems: MAX_BULK_IDS }) }),
      response: { 200: BulkResult },
    })
    .get('/api/products/:id', ({ actor, params }) => products.get(actor, params.id), {
      summary: 'Get a product',
      access: shopStaff('read'),
      response: { 200: Product },
    })
    .patch(
      '/api/products/:id',
      ({ actor, params, body, query }) => products.update(actor, params.id, body, query),
      {
        summary: 'Change a product',
        access: shopStaff('read', 'write'),
        query: skuRule,
        body: t.Partial(ProductFields),
        response: { 200: Product },
      },
    )
    .delete('/api/products/:id', ({ actor, params }) => products.delete(actor, params.id).then(noContent), {
      summary: 'Delete a product',
      access: shopStaff('delete'),
      response: { 204: empty },
    });
}
