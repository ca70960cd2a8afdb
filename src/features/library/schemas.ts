import { type Static, Type as t } from '@sinclair/typebox';
import { choice, described, named, wholeNumber } from '../_core/input/schema-types.ts';

export const Folder = named(
  'Folder',
  t.Object({
    path: described('Ends in a slash.', t.String()),
    name: t.String(),
    displayName: t.Optional(described("For a customer's folder, the customer's name.", t.String())),
    files: described('With those in the folders below.', wholeNumber),
    size: wholeNumber,
  }),
);
export type Folder = Static<typeof Folder>;

export const BulkAction = named(
  'BulkAction',
  choice(['move', 'tag', 'untag', 'publish', 'unpublish', 'trash', 'restore', 'purge']),
);
export type BulkAction = Static<typeof BulkAction>;

export const BulkResult = named(
  'BulkResult',
  t.Object({
    done: t.Array(t.String()),
    failed: t.Array(t.Object({ id: t.String(), code: t.String(), detail: t.String() })),
  }),
);
export type BulkResult = Static<typeof BulkResult>;

export const AssetSummary = named(
  'AssetSummary',
  t.Object({
    id: t.String(),
    folder: described('Empty for the top. Any other folder ends in a slash.', t.String()),
    name: t.String(),
    mimeType: described("The original's type.", t.String()),
    tags: t.Array(t.String()),
    width: t.Optional(described('Of the picture at full size, after any edit.', wholeNumber)),
    height: t.Optional(wholeNumber),
  }),
);
export type AssetSummary = Static<typeof AssetSummary>;
