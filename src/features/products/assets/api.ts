import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../../_core/auth/index.ts';
import { invalidField } from '../../_core/errors.ts';
import { empty, idempotencyHeader, noContent, onePage, readJson, routes } from '../../_core/http/index.ts';
import { page } from '../../_core/input/schema-types.ts';
import { carriesFile, fileBodies, filenameQuery, parseUpload } from '../../uploads/index.ts';
import { UploadOptions } from '../../uploads/schemas.ts';
import { shopStaff } from '../access.ts';
import { ImageChoice, ProductImage, ProductOriginal } from '../schemas.ts';
import { type Galleries, type ImageChanges, MAX_IMAGES } from './service.ts';

const MAX_LISTED_PRODUCTS = 100;
const uploadFields = UploadOptions.properties;

/** The request holds either a file, or JSON that names one. */
const fileOrJson = {
  query: t.Object({ ...filenameQuery, ...uploadFields }),
  headers: t.Object(idempotencyHeader),
  rawBody: { ...fileBodies(uploadFields), 'application/json': ImageChoice },
};

export function galleryRoutes(auth: Auth, limits: { maxSize: number }, galleries: Galleries): AnyElysia {
  async function readChanges(request: Request): Promise<ImageChanges> {
    if (carriesFile(request)) {
      const incoming = await parseUpload(request, limits);
      return { file: { incoming }, alt: () => incoming.field('alt') };
    }
    const { assetId, alt } = await readJson(request, ImageChoice);
    return { file: assetId === undefined ? undefined : { assetId }, alt: () => alt };
  }

  return routes(auth, 'Products')
    .post(
      '/api/products/:id/images',
      async ({ actor, params, request, status }) => {
        const { file, alt } = await readChanges(request);
        if (!file)
          throw invalidField('assetId', 'Send an image in the form field "file", or JSON with an "assetId".');
        return status(201, await galleries.add(actor, params.id, file, alt));
      },
      {
        summary: 'Add an image',
        access: shopStaff('read', 'write'),
        ...fileOrJson,
        response: { 201: ProductImage },
      },
    )
    .post(
      '/api/products/originals',
      async ({ actor, body }) => onePage(await galleries.listOriginals(actor, body.ids)),
      {
        summary: "List the names and hashes of products' photos",
        access: shopStaff('read'),
        body: t.Object({ ids: t.Array(t.String(), { maxItems: MAX_LISTED_PRODUCTS }) }),
        response: { 200: page(ProductOriginal) },
      },
    )
    .put(
      '/api/products/:id/images/order',
      async ({ actor, params, body }) => onePage(await galleries.reorder(actor, params.id, body.ids)),
      {
        summary: 'Reorder the images',
        access: shopStaff('read', 'write'),
        body: t.Object({ ids: t.Array(t.String(), { maxItems: MAX_IMAGES }) }),
        response: { 200: page(ProductImage) },
      },
    )
    .patch(
      '/api/products/:id/images/:imageId',
      async ({ actor, params, request }) =>
        galleries.update(actor, params.id, params.imageId, await readChanges(request)),
      {
        summary: "Change an image's file or alt text",
        access: shopStaff('read', 'write'),
        ...fileOrJson,
        response: { 200: ProductImage },
      },
    )
    .delete(
      '/api/products/:id/images/:imageId',
      ({ actor, params }) => galleries.remove(actor, params.id, params.imageId).then(noContent),
      {
        summary: 'Remove an image',
        access: shopStaff('delete'),
        response: { 204: empty },
      },
    );
}
