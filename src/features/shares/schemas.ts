import { type Static, Type as t } from '@sinclair/typebox';
import {
  choice,
  described,
  integer,
  mediaTypes,
  named,
  nullable,
  pageQuery,
  timestamp,
  wholeNumber,
} from '../_core/input/schema-types.ts';

export const MAX_SHARED_IDS = 1000;
export const DEFAULT_UPLOAD_FILES = 1000;

export const ShareOptions = named(
  'ShareOptions',
  t.Object({
    expires: t.Optional(
      described('In seconds. Without it, the link lasts until it is revoked.', integer(1, 3660 * 86_400)),
    ),
    password: t.Optional(t.String({ maxLength: 1000 })),
    maxDownloads: t.Optional(integer(1, 1e9)),
    original: t.Optional(described('Give the bytes as they were uploaded, not the WebP copy.', t.Boolean())),
  }),
);
export type ShareOptions = Static<typeof ShareOptions>;

export const ShareUploadOptions = named(
  'ShareUploadOptions',
  t.Object({
    maxFiles: t.Optional(
      described(
        `How many files the link accepts in all. The default is ${DEFAULT_UPLOAD_FILES}.`,
        integer(1, 100_000),
      ),
    ),
    maxSize: t.Optional(described('For each file, in bytes.', integer(1, Number.MAX_SAFE_INTEGER))),
    allowedTypes: t.Optional(mediaTypes),
    hidesFiles: t.Optional(described('Visitors can upload, but see nothing of the folder.', t.Boolean())),
  }),
);
export type ShareUploadOptions = Static<typeof ShareUploadOptions>;

export const NewShare = named(
  'NewShare',
  t.Object({
    bucket: t.Optional(t.String()),
    folder: t.Optional(
      described('Shares this folder and all below it. Empty is the top.', t.String({ maxLength: 4096 })),
    ),
    ids: t.Optional(
      described(
        'Shares these files, instead of a folder.',
        t.Array(t.String(), {
          minItems: 1,
          maxItems: MAX_SHARED_IDS,
          error: `expected a list of 1 to ${MAX_SHARED_IDS} ids`,
        }),
      ),
    ),
    ...ShareOptions.properties,
    upload: t.Optional(described('Lets visitors upload into the folder.', ShareUploadOptions)),
  }),
);
export type NewShare = Static<typeof NewShare>;

export const ShareQuery = named(
  'ShareQuery',
  t.Object({
    bucket: t.Optional(t.String()),
    folder: t.Optional(described('Lists only the links to this very folder.', t.String({ maxLength: 4096 }))),
    ...pageQuery,
  }),
);
export type ShareQuery = Static<typeof ShareQuery>;

export const Share = named(
  'Share',
  t.Object({
    id: t.String(),
    url: t.String(),
    kind: choice(['file', 'selection', 'folder']),
    name: described("The file's or folder's name, or the size of the selection.", t.String()),
    assetId: nullable(t.String()),
    bucket: described('Null for a selection from several buckets.', nullable(t.String())),
    folder: described('Null unless a folder is shared.', nullable(t.String())),
    isTrashed: described('The file or folder is in the trash, so the link does not open.', t.Boolean()),
    upload: described(
      'Null unless visitors may upload. `files` is how many they have uploaded.',
      nullable(
        t.Object({
          files: wholeNumber,
          maxFiles: wholeNumber,
          maxSize: nullable(wholeNumber),
          allowedTypes: t.Array(t.String()),
          hidesFiles: t.Boolean(),
        }),
      ),
    ),
    hasPassword: t.Boolean(),
    original: t.Boolean(),
    downloads: wholeNumber,
    maxDownloads: nullable(wholeNumber),
    expiresAt: nullable(timestamp),
    createdAt: timestamp,
  }),
);
export type Share = Static<typeof Share>;
