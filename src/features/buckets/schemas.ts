import { type Static, Type as t } from '@sinclair/typebox';
import {
  described,
  limitOrNone,
  mediaTypes,
  named,
  nullable,
  timestamp,
} from '../_core/input/schema-types.ts';

export const BucketRules = named(
  'BucketRules',
  t.Object({
    isPublic: described(
      'With true, files are public unless an upload says otherwise. With null they are private unless it says otherwise. With false no file is public.',
      nullable(t.Boolean(), 'true, false or null'),
    ),
    allowedTypes: mediaTypes,
    blockedExtensions: t.Array(
      t.String({ pattern: '^\\.?[\\w+~-]{1,32}$', error: 'expected an extension such as exe' }),
      { maxItems: 500 },
    ),
    maxSize: limitOrNone(),
    isShared: described('Whether every admin and member reaches all its files. Off by default.', t.Boolean()),
    servesByPath: described(
      'Whether a public file is also served at its path, under `baseUrl`. Off by default.',
      t.Boolean(),
    ),
    keepsVersions: described(
      'Whether replacing a file keeps its earlier content. On by default.',
      t.Boolean(),
    ),
    usesTrash: described('Whether a deleted file goes to the trash. On by default.', t.Boolean()),
  }),
);
export type BucketRules = Static<typeof BucketRules>;

export const Bucket = named(
  'Bucket',
  t.Object({
    ...BucketRules.properties,
    id: t.String(),
    name: t.String(),
    baseUrl: described(
      "With `servesByPath`, this, a slash and a public file's percent-encoded path make its URL.",
      nullable(t.String()),
    ),
    createdAt: timestamp,
  }),
);
export type Bucket = Static<typeof Bucket>;
