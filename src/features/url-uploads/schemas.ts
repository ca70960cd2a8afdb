import { type Static, Type as t } from '@sinclair/typebox';
import { described, named, text } from '../_core/input/schema-types.ts';
import { UploadOptions } from '../uploads/schemas.ts';

export const UrlUpload = named(
  'UrlUpload',
  t.Object({
    url: described('An http or https URL on a public address.', t.String()),
    filename: t.Optional(described('By default, the name that the server or the URL gives.', text(4096))),
    ...UploadOptions.properties,
  }),
);
export type UrlUpload = Static<typeof UrlUpload>;
