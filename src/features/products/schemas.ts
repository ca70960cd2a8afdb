import { type Static, Type as t } from '@sinclair/typebox';
import { AssetMetadata, FocalPoint, Warning } from '../_core/images/schemas.ts';
import {
  choice,
  described,
  named,
  nullable,
  page,
  pageQuery,
  text,
  timestamp,
  wholeNumber,
} from '../_core/input/schema-types.ts';
import { AssetVariant } from '../assets/schemas.ts';

export const ProductImage = named(
  'ProductImage',
  t.Object({
    id: t.String(),
    assetId: t.String(),
    sortOrder: described('From 0, without gaps. The first is the cover.', wholeNumber),
    alt: t.String(),
    url: described('WebP within 1200 px.', t.String()),
    width: wholeNumber,
    height: wholeNumber,
    variants: t.Object({
      xs: t.Optional(AssetVariant),
      sm: t.Optional(AssetVariant),
      md: t.Optional(AssetVariant),
    }),
    name: t.String(),
    metadata: AssetMetadata,
    focalPoint: described('What every crop keeps in view.', nullable(FocalPoint)),
    warnings: t.Array(Warning),
  }),
);
export type ProductImage = Static<typeof ProductImage>;

export const ProductFields = named(
  'ProductFields',
  t.Object({
    name: t.String(),
    sku: t.Optional(nullable(t.String(), 'text or null')),
    description: t.Optional(nullable(text(50_000), 'text of at most 50000 characters')),
    published: t.Optional(t.Boolean()),
  }),
);
export type ProductFields = Static<typeof ProductFields>;

export const Product = named(
  'Product',
  t.Object({
    id: t.String(),
    name: t.String(),
    sku: nullable(t.String()),
    description: t.String(),
    published: t.Boolean(),
    url: described('The public page, which answers while the product is published.', t.String()),
    images: t.Array(ProductImage),
    createdAt: timestamp,
    updatedAt: timestamp,
  }),
);
export type Product = Static<typeof Product>;

export const ProductPage = named(
  'ProductPage',
  t.Object({
    ...page(Product).properties,
    total: described('How many products match, on all pages together.', wholeNumber),
  }),
);
export type ProductPage = Static<typeof ProductPage>;

export const ProductFilter = named(
  'ProductFilter',
  choice(['draft', 'published', 'no_photos', 'small_photo', 'no_alt']),
);
export type ProductFilter = Static<typeof ProductFilter>;

export const ProductSort = named('ProductSort', choice(['created', 'updated', 'name', 'sku']));
export type ProductSort = Static<typeof ProductSort>;

export const ProductQuery = named(
  'ProductQuery',
  t.Object({
    q: t.Optional(described('Part of a name or a SKU.', t.String({ maxLength: 400 }))),
    sku: t.Optional(described('Finds the product with exactly this SKU.', t.String({ maxLength: 400 }))),
    filter: t.Optional(ProductFilter),
    sort: t.Optional(ProductSort),
    order: t.Optional(described('By default, text ascends and dates descend.', choice(['asc', 'desc']))),
    ...pageQuery,
  }),
);
export type ProductQuery = Static<typeof ProductQuery>;

export const ProductSummary = named(
  'ProductSummary',
  t.Object({ id: t.String(), name: t.String(), sku: nullable(t.String()) }),
);
export type ProductSummary = Static<typeof ProductSummary>;

export const ProductAction = named('ProductAction', choice(['publish', 'unpublish', 'delete']));
export type ProductAction = Static<typeof ProductAction>;

export const ProductOriginal = named(
  'ProductOriginal',
  t.Object({
    productId: t.String(),
    imageId: t.String(),
    originalName: t.String(),
    size: wholeNumber,
    sha256: t.String(),
  }),
  'The file that was uploaded for a gallery image.',
);
export type ProductOriginal = Static<typeof ProductOriginal>;

export const PhotoMatch = named(
  'PhotoMatch',
  t.Object({
    index: described("The name's place in the request.", wholeNumber),
    filename: t.String(),
    status: described(
      '`ambiguous` means that a person should decide: several products fit, or the only match is doubtful.',
      choice(['matched', 'ambiguous', 'unmatched']),
    ),
    products: t.Array(t.Object(ProductSummary.properties)),
    suggestedSku: described(
      'A guess at the SKU, in case the product does not exist yet.',
      nullable(t.String()),
    ),
    sortKey: described("Sorts one product's photos into gallery order, also across requests.", t.String()),
  }),
);
export type PhotoMatch = Static<typeof PhotoMatch>;

export const ImageChoice = named(
  'ImageChoice',
  t.Object({ assetId: t.Optional(t.String()), alt: t.Optional(t.String()) }),
);
export type ImageChoice = Static<typeof ImageChoice>;
