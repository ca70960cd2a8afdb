import { type Static, Type as t } from '@sinclair/typebox';
import { anyObject, choice, integer, named, timestamp, wholeNumber } from '../_core/input/schema-types.ts';

export const PresignRequest = named(
  'PresignRequest',
  t.Object({
    filename: t.String({ minLength: 1, maxLength: 4096 }),
    contentType: t.Optional(
      t.String({
        maxLength: 255,
        pattern: '^[\\x20-\\x7e]*$',
        error: 'expected a media type such as image/jpeg',
      }),
    ),
    size: integer(0, Number.MAX_SAFE_INTEGER),
    sha256: t.Optional(t.String({ pattern: '^[0-9a-fA-F]{64}$', error: 'expected 64 hexadecimal digits' })),
    multipart: t.Optional(t.Boolean()),
  }),
);
export type PresignRequest = Static<typeof PresignRequest>;

export const PresignedPut = named(
  'PresignedPut',
  t.Object({
    key: t.String(),
    url: t.String(),
    method: t.Literal('PUT'),
    headers: anyObject,
    expiresAt: timestamp,
  }),
);
export type PresignedPut = Static<typeof PresignedPut>;

export const PresignedParts = named(
  'PresignedParts',
  t.Object({
    key: t.String(),
    partSize: wholeNumber,
    parts: t.Array(t.Object({ number: wholeNumber, url: t.String() })),
    expiresAt: timestamp,
  }),
);
export type PresignedParts = Static<typeof PresignedParts>;

export const Presigned = named('Presigned', t.Union([PresignedPut, PresignedParts]));
export type Presigned = Static<typeof Presigned>;

export const ArrivedParts = named(
  'ArrivedParts',
  t.Object({
    key: t.String(),
    state: choice(['open', 'completing', 'completed']),
    size: wholeNumber,
    partSize: wholeNumber,
    parts: t.Array(t.Object({ number: wholeNumber, size: wholeNumber })),
    expiresAt: timestamp,
  }),
);
export type ArrivedParts = Static<typeof ArrivedParts>;
