import { type Static, Type as t } from '@sinclair/typebox';
import { described, integer, named, nullable, timestamp, wholeNumber } from '../_core/input/schema-types.ts';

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

export const Share = named(
  'Share',
  t.Object({
    id: t.String(),
    url: t.String(),
    hasPassword: t.Boolean(),
    original: t.Boolean(),
    downloads: wholeNumber,
    maxDownloads: nullable(wholeNumber),
    expiresAt: nullable(timestamp),
    createdAt: timestamp,
  }),
);
export type Share = Static<typeof Share>;
