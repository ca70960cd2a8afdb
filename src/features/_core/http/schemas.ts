import { type Static, Type as t } from '@sinclair/typebox';
import { described, named, nullable, wholeNumber } from '../input/schema-types.ts';

export const Problem = named(
  'Problem',
  t.Object(
    {
      status: wholeNumber,
      title: t.String(),
      code: described('Stable, such as `file_too_large`.', t.String()),
      detail: described('Names the cause, and any limit.', t.String()),
    },
    { additionalProperties: true },
  ),
  'An error, by RFC 9457. It may have further members, such as the `field` at fault.',
);
export type Problem = Static<typeof Problem>;

export const OriginCheck = named(
  'OriginCheck',
  t.Object({
    origin: described("The request's Origin header.", nullable(t.String())),
    isAllowed: described('Whether pages of that origin may call the API.', t.Boolean()),
  }),
);
export type OriginCheck = Static<typeof OriginCheck>;
