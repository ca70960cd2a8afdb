import { type Static, Type as t } from '@sinclair/typebox';
import {
  anyObject,
  choice,
  described,
  named,
  nullable,
  text,
  timestamp,
  wholeNumber,
} from '../_core/input/schema-types.ts';
import { UploadLimits } from '../assets/schemas.ts';

export const SHA256_PATTERN = /^[0-9a-fA-F]{64}$/;

/** The upload options about the file itself, rather than about where it goes. */
export const fileOptionFields = {
  title: t.Optional(described("By default, the title in an image's IPTC or XMP data.", t.String())),
  alt: t.Optional(t.String()),
  tags: t.Optional(
    described(
      "By default, an image's keywords. In a form or query, a JSON array or tags separated by commas.",
      t.Array(t.String()),
    ),
  ),
  customMetadata: t.Optional(described('In a form or query, as JSON text.', anyObject)),
  sha256: t.Optional(
    t.String({
      description: 'The upload is refused if its bytes have another SHA-256.',
      pattern: SHA256_PATTERN.source,
      error: 'expected 64 hexadecimal digits',
    }),
  ),
};

export const UploadOptions = named(
  'UploadOptions',
  t.Object({
    bucket: t.Optional(text(255)),
    path: t.Optional(described('A folder if it ends in a slash.', text(4096))),
    isPublic: t.Optional(t.Boolean()),
    overwrite: t.Optional(
      described('Replace the file at the path instead of taking a numbered name.', t.Boolean()),
    ),
    temporary: t.Optional(
      described(
        'Delete the file after 24 hours unless a record takes it, and then when no record uses it any more.',
        t.Boolean(),
      ),
    ),
    ...fileOptionFields,
  }),
);
export type UploadOptions = Static<typeof UploadOptions>;

export const UploadTarget = named(
  'UploadTarget',
  t.Object({
    ...UploadLimits.properties,
    isDirect: described('Whether presigned URLs lead straight to the store.', t.Boolean()),
    plan: t.String(),
    planEndsAt: nullable(timestamp),
    uploader: choice(['picker', 'dropzone']),
    refusal: described('Why no upload is taken now, if none is.', nullable(t.String())),
    quota: described('These three are null if the plan sets no such limit.', nullable(wholeNumber)),
    spaceLeft: nullable(wholeNumber),
    uploadsLeft: nullable(wholeNumber),
  }),
);
export type UploadTarget = Static<typeof UploadTarget>;
