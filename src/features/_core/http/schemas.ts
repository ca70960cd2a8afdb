import { type Static, Type as t } from '@sinclair/typebox';
import { described, named, wholeNumber } from '../input/schema-types.ts';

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
