import { type Static, Type as t } from '@sinclair/typebox';
import { described, named, timestamp, wholeNumber } from '../_core/input/schema-types.ts';

export const Version = named(
  'Version',
  t.Object({
    id: t.String(),
    version: wholeNumber,
    originalName: t.String(),
    mimeType: t.String(),
    size: wholeNumber,
    sha256: t.String(),
    url: described('Signed, for the bytes as they were uploaded.', t.String()),
    replacedAt: timestamp,
    expiresAt: timestamp,
  }),
);
export type Version = Static<typeof Version>;
