import { type Static, Type as t } from '@sinclair/typebox';
import { AssetMetadata, FocalPoint, Transform, Warning } from '../_core/images/schemas.ts';
import {
  anyObject,
  choice,
  described,
  integer,
  named,
  nullable,
  pageQuery,
  parsedByService,
  timestamp,
  wholeNumber,
} from '../_core/input/schema-types.ts';
import { Scan } from '../_core/scanner/schemas.ts';

export const VariantName = named('VariantName', choice(['xs', 'sm', 'md']));
export type VariantName = Static<typeof VariantName>;

export const AssetVariant = named(
  'AssetVariant',
  t.Object({ url: t.String(), width: wholeNumber, height: wholeNumber }),
);
export type AssetVariant = Static<typeof AssetVariant>;

export const CropArea = named(
  'CropArea',
  t.Object({ left: wholeNumber, top: wholeNumber, width: wholeNumber, height: wholeNumber }),
);
export type CropArea = Static<typeof CropArea>;

export const AssetEdit = named(
  'AssetEdit',
  t.Object({
    crop: t.Optional(CropArea),
    flip: t.Optional(choice(['h', 'v', 'both'])),
    rotate: t.Optional(wholeNumber),
  }),
  'Applied in this order to every picture of the asset.',
);
export type AssetEdit = Static<typeof AssetEdit>;

export const Asset = named(
  'Asset',
  t.Object({
    id: t.String(),
    bucket: t.String(),
    path: t.String(),
    name: described('The last part of `path`.', t.String()),
    originalName: t.String(),
    isPublic: t.Boolean(),
    url: described('Serves the WebP for an image, and the file itself for anything else.', t.String()),
    pathUrl: described(
      'The same by its path, if the file is public and its bucket has `servesByPath`.',
      nullable(t.String()),
    ),
    mimeType: t.String(),
    size: wholeNumber,
    metadata: AssetMetadata,
    variants: t.Object({
      xs: t.Optional(AssetVariant),
      sm: t.Optional(AssetVariant),
      md: t.Optional(AssetVariant),
    }),
    vectorUrl: t.Optional(
      described(
        'Only for a public SVG that is not edited. Serves it as a vector, without scripts or links.',
        t.String(),
      ),
    ),
    original: t.Object({
      url: t.String(),
      mimeType: t.String(),
      size: wholeNumber,
      sha256: t.String(),
      width: t.Optional(wholeNumber),
      height: t.Optional(wholeNumber),
    }),
    focalPoint: described('What every crop keeps in view.', nullable(FocalPoint)),
    edit: nullable(AssetEdit),
    unedited: described(
      'The picture without its edit, on which `edit.crop` is measured. Null if there is no edit.',
      nullable(AssetVariant),
    ),
    warnings: t.Array(Warning),
    scan: described('Null if there is no virus scanner.', nullable(Scan)),
    title: t.String(),
    alt: t.String(),
    tags: t.Array(t.String()),
    customMetadata: anyObject,
    ownerId: t.String(),
    version: wholeNumber,
    downloadCount: wholeNumber,
    lastAccessedAt: nullable(timestamp),
    trashedAt: nullable(timestamp),
    isLocked: t.Boolean(),
    isReadOnly: t.Boolean(),
    expiresAt: described(
      'When it will be purged: a temporary upload that is not attached, or a file in the trash.',
      nullable(timestamp),
    ),
    createdAt: timestamp,
    updatedAt: timestamp,
  }),
);
export type Asset = Static<typeof Asset>;

export const AssetQuery = named(
  'AssetQuery',
  t.Object({
    q: t.Optional(
      described(
        'Words, or their beginnings, in the name, title, alt text and tags.',
        t.String({ maxLength: 400 }),
      ),
    ),
    bucket: t.Optional(t.String()),
    path: t.Optional(described('A folder. Empty is the top.', t.String())),
    recursive: t.Optional(described('Also list the files in the folders below.', t.Boolean())),
    type: t.Optional(
      described(
        'image, video, audio, text, pdf, document, archive, or a type such as image/png.',
        t.String(),
      ),
    ),
    tag: t.Optional(t.String()),
    from: t.Optional(described('The earliest upload date or time.', t.String())),
    to: t.Optional(described('The latest upload date or time.', t.String())),
    owner: t.Optional(described("An account's id.", t.String())),
    trashed: t.Optional(described('List the trash instead.', t.Boolean())),
    sort: t.Optional(
      described(
        'name, size or date, with a minus before it for descending. The default is newest first.',
        t.String(),
      ),
    ),
    order: t.Optional(choice(['asc', 'desc'])),
    ...pageQuery,
  }),
);
export type AssetQuery = Static<typeof AssetQuery>;

export const AssetChanges = named(
  'AssetChanges',
  t.Object({
    isPublic: t.Optional(t.Boolean()),
    path: t.Optional(t.String({ maxLength: 4096 })),
    focalPoint: t.Optional(nullable(FocalPoint, '{ x, y } with each from 0 to 1, or null')),
    title: t.Optional(t.String()),
    alt: t.Optional(t.String()),
    tags: t.Optional(t.Array(t.String())),
    customMetadata: t.Optional(anyObject),
    metadata: t.Optional(described('Another name for customMetadata.', anyObject)),
  }),
);
export type AssetChanges = Static<typeof AssetChanges>;

export const AssetUse = named('AssetUse', t.Object({ type: t.String(), id: t.String(), name: t.String() }));
export type AssetUse = Static<typeof AssetUse>;

export const SignOptions = named(
  'SignOptions',
  t.Object({
    expires: t.Optional(described('In seconds.', integer(1, 366 * 86_400))),
    download: t.Optional(
      described(
        'Makes a browser save the file. A string also names it, as `filename` does.',
        t.Union([t.Boolean(), t.String({ minLength: 1, maxLength: 255 })], {
          error: 'expected true, false, or a file name of 1 to 255 characters',
        }),
      ),
    ),
    filename: t.Optional(
      described(
        'The name of the download, which the signature covers. It implies `download`, unless that is false.',
        t.String({ minLength: 1, maxLength: 255 }),
      ),
    ),
    variant: t.Optional(choice(['xs', 'sm', 'md', 'original'])),
    preset: t.Optional(
      described(
        'Makes a link that serves this preset alone, and cannot be changed into another picture.',
        t.String(),
      ),
    ),
    transform: t.Optional(parsedByService(Transform)),
    byPath: t.Optional(
      described(
        "Builds a permanent link on the file's `pathUrl`, which also outlasts a replacement.",
        t.Boolean(),
      ),
    ),
    permanent: t.Optional(
      described(
        'For a public file: a link that works for as long as the file is public, and that a CDN may cache.',
        t.Boolean(),
      ),
    ),
  }),
);
export type SignOptions = Static<typeof SignOptions>;

export const Favicons = named(
  'Favicons',
  t.Object({
    items: t.Array(t.Object({ name: t.String(), mimeType: t.String(), url: t.String() })),
    zipUrl: described('All of them, for a site that serves its own.', t.String()),
    html: described("The tags for a page's head.", t.String()),
  }),
);
export type Favicons = Static<typeof Favicons>;

export const UploadLimits = named(
  'UploadLimits',
  t.Object({
    maxSize: wholeNumber,
    sizeSetBy: described('Such as `the plan "basic"`. Empty for the service\'s own limit.', t.String()),
    blockedExtensions: t.Array(t.String()),
    typeRules: described(
      "A file's type must be among the `types` of each.",
      t.Array(t.Object({ setBy: t.String(), types: t.Array(t.String()) })),
    ),
  }),
);
export type UploadLimits = Static<typeof UploadLimits>;

export const TagVisibility = named(
  'TagVisibility',
  choice(['public', 'private', 'never_public', 'unchanged']),
);
export type TagVisibility = Static<typeof TagVisibility>;
