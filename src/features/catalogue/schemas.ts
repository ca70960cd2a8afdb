import { type Static, Type as t } from '@sinclair/typebox';
import {
  choice,
  described,
  integer,
  named,
  nullable,
  page,
  text,
  wholeNumber,
} from '../_core/input/schema-types.ts';

export const SheetField = named(
  'SheetField',
  choice([
    'ignore',
    'sku',
    'name',
    'description',
    'published',
    'image',
    'alt',
    'id',
    'handle',
    'position',
    'variantImage',
    'type',
    'parent',
  ]),
  "What a column holds. The last five are for Shopify's and WooCommerce's extra rows.",
);
export type SheetField = Static<typeof SheetField>;

export const SheetLayout = named('SheetLayout', choice(['stowage', 'shopify', 'woocommerce']));
export type SheetLayout = Static<typeof SheetLayout>;

export const SheetImportOptions = named(
  'SheetImportOptions',
  t.Object({
    dryRun: t.Optional(described('Report what would change, and change nothing.', t.Boolean())),
    columns: t.Optional(
      described(
        'The field of each column, from the left, separated by commas, as in `sku,ignore,name`. An empty entry keeps the guess.',
        text(14_000),
      ),
    ),
    headerRow: t.Optional(described('The number of the row with the headers.', integer(1, 1_048_576))),
    encoding: t.Optional(described("A CSV file's encoding, such as `windows-1250`.", text(40))),
  }),
);
export type SheetImportOptions = Static<typeof SheetImportOptions>;

export const SheetError = named(
  'SheetError',
  t.Object({
    row: described('As a spreadsheet numbers it, from 1.', wholeNumber),
    column: described("The column's header, or its letter if it has none.", t.String()),
    detail: t.String(),
  }),
);
export type SheetError = Static<typeof SheetError>;

export const SheetChange = named(
  'SheetChange',
  t.Object({
    row: wholeNumber,
    sku: nullable(t.String()),
    name: t.String(),
    action: choice(['create', 'update']),
    fields: described(
      'What changes in an existing product. Long texts are cut short.',
      t.Array(
        t.Object({
          field: choice(['name', 'description', 'published', 'alt', 'order']),
          from: t.String(),
          to: t.String(),
        }),
      ),
    ),
    newImages: wholeNumber,
  }),
);
export type SheetChange = Static<typeof SheetChange>;

export const SheetImport = named(
  'SheetImport',
  t.Object({
    created: wholeNumber,
    updated: wholeNumber,
    unchanged: wholeNumber,
    errors: described('The first 1,000, by row.', t.Array(SheetError)),
    errorCount: wholeNumber,
    warnings: t.Array(t.String()),
    changes: described('The first 200 products that are created or updated.', t.Array(SheetChange)),
    imagesToFetch: wholeNumber,
    id: described(
      'Names the import when you ask for its progress. Null after a dry run.',
      nullable(t.String()),
    ),
    layout: SheetLayout,
    headerRow: wholeNumber,
    guessedEncoding: described('Set if the file is in a legacy code page.', nullable(t.String())),
    columns: t.Array(t.Object({ header: t.String(), field: SheetField, example: t.String() })),
  }),
);
export type SheetImport = Static<typeof SheetImport>;

export const ImageFetchFailure = named(
  'ImageFetchFailure',
  t.Object({
    id: t.String(),
    productId: t.String(),
    sku: nullable(t.String()),
    url: t.String(),
    ...SheetError.properties,
  }),
);
export type ImageFetchFailure = Static<typeof ImageFetchFailure>;

export const ImageFetchProgress = named(
  'ImageFetchProgress',
  t.Object({
    waiting: wholeNumber,
    fetched: wholeNumber,
    failed: wholeNumber,
    failures: page(ImageFetchFailure),
  }),
);
export type ImageFetchProgress = Static<typeof ImageFetchProgress>;

export const SheetExportOptions = named(
  'SheetExportOptions',
  t.Object({
    format: t.Optional(described('`csv` by default.', choice(['csv', 'xlsx']))),
    layout: t.Optional(SheetLayout),
    preset: t.Optional(described('The preset through which the URLs serve the images.', text(100))),
    published: t.Optional(described('Only published products, or only drafts.', t.Boolean())),
  }),
);
export type SheetExportOptions = Static<typeof SheetExportOptions>;

export const SheetExportSummary = named(
  'SheetExportSummary',
  t.Object({
    products: wholeNumber,
    drafts: described("A draft's image URLs work only once it is published.", wholeNumber),
  }),
);
export type SheetExportSummary = Static<typeof SheetExportSummary>;
