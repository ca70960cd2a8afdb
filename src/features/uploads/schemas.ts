import { type Static, Type as t } from '@sinclair/typebox';
import {
  choice,
  described,
  named,
  nullable,
  text,
  timestamp,
  wholeNumber,
} from '../_core/input/schema-types.ts';
import { UploadLimits } from '../assets/schemas.ts';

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
