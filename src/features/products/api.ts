import { type AnyElysia, Elysia, t } from 'elysia';
import { type Auth, type Identify, only } from '../_core/auth/index.ts';
import { invalidField } from '../_core/errors.ts';
import { noContent, pageQuery, readJson, text } from '../_core/http/index.ts';
import type { Core } from '../_core/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { carriesFile, incomingOf, type Uploads } from '../uploads/index.ts';
import { requireShopStaff } from './access.ts';
import { type Galleries, type ImageChanges, MAX_IMAGES } from './assets/service.ts';
import type { Products } from './service.ts';

const MAX_MATCHED_NAMES = 5000;
const PAGE_SIZE = 48;

const fields = t.Object({
  name: t.String(),
  sku: t.Optional(t.Union([t.String(), t.Null()], { error: 'expected text or null' })),
  description: t.Optional(
    t.Union([text(50_000), t.Null()], { error: 'expected text of at most 50000 characters' }),
  ),
  published: t.Optional(t.Boolean()),
});
const search = t.Object({ ...pageQuery, q: t.Optional(t.String({ maxLength: 400 })) });
const imageFields = t.Object({ assetId: t.Optional(t.String()), alt: t.Optional(t.String()) });
const order = t.Object({ ids: t.Array(t.String(), { maxItems: MAX_IMAGES }) });
const photoNames = t.Object({
  filenames: t.Array(t.String({ maxLength: 4096 }), { maxItems: MAX_MATCHED_NAMES }),
});

function shopStaff(identify: Identify): Identify {
  return only(identify, requireShopStaff);
}

export function productRoutes(auth: Auth, products: Products, galleries: Galleries): AnyElysia {
  return new Elysia({ prefix: '/api/products' })
    .derive(shopStaff(auth.anyone))
    .get('', ({ actor, query }) => products.list(actor, query), { query: search })
    .post('', async ({ actor, body, status }) => status(201, await products.create(actor, body)), {
      body: fields,
    })
    .post(
      '/match',
      async ({ actor, body }) => ({ items: await products.matchPhotos(actor, body.filenames) }),
      { body: photoNames },
    )
    .get('/:id', ({ actor, params }) => products.get(actor, params.id))
    .patch('/:id', ({ actor, params, body }) => products.update(actor, params.id, body), {
      body: t.Partial(fields),
    })
    .delete('/:id', ({ actor, params }) => products.delete(actor, params.id).then(noContent))
    .put(
      '/:id/images/order',
      async ({ actor, params, body }) => ({ items: await galleries.reorder(actor, params.id, body.ids) }),
      { body: order },
    )
    .delete('/:id/images/:imageId', ({ actor, params }) =>
      galleries.remove(actor, params.id, params.imageId).then(noContent),
    );
}

/** These take a file, or JSON that names one. */
export function galleryUploadRoutes({ auth, config }: Core, galleries: Galleries): AnyElysia {
  async function changesOf(request: Request): Promise<ImageChanges> {
    if (carriesFile(request)) {
      const incoming = await incomingOf(request, config.uploads);
      return { file: { incoming }, alt: () => incoming.field('alt') };
    }
    const { assetId, alt } = await readJson(request, imageFields);
    return { file: assetId === undefined ? undefined : { assetId }, alt: () => alt };
  }

  return new Elysia({ prefix: '/api/products/:id/images' })
    .derive(shopStaff(auth.anyone))
    .post(
      '',
      async ({ actor, params, request, status }) => {
        const { file, alt } = await changesOf(request);
        if (!file)
          throw invalidField('assetId', 'Send an image in the form field "file", or JSON with an "assetId".');
        return status(201, await galleries.add(actor, params.id, file, alt));
      },
      { parse: 'none' },
    )
    .patch(
      '/:imageId',
      async ({ actor, params, request }) =>
        galleries.update(actor, params.id, params.imageId, await changesOf(request)),
      { parse: 'none' },
    );
}

export function productPages(auth: Auth, pages: Pages, products: Products, uploads: Uploads): AnyElysia {
  return new Elysia()
    .get('/p/:id', async ({ request, params }) =>
      pages.render(
        request,
        'products/Public',
        { product: await products.published(params.id) },
        { isStatic: true },
      ),
    )
    .derive(shopStaff(auth.person))
    .get(
      '/products',
      async ({ actor, request, query }) => {
        const { items, nextCursor } = await products.list(actor, { limit: PAGE_SIZE, ...query });
        const listed = items.map(({ images, description: _, ...product }) => ({
          ...product,
          cover: images[0],
          imageCount: images.length,
        }));
        return pages.render(
          request,
          'products/Index',
          { products: { items: listed, nextCursor }, q: query.q ?? '', target: await uploads.target(actor) },
          { actor },
        );
      },
      { query: search },
    )
    .get('/products/:id', async ({ actor, request, params }) =>
      pages.render(
        request,
        'products/Edit',
        { product: await products.get(actor, params.id), target: await uploads.target(actor) },
        { actor },
      ),
    );
}
