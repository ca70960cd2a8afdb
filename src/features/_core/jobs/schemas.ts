import { type Static, Type as t } from '@sinclair/typebox';
import { named, wholeNumber } from '../input/schema-types.ts';

export const FailedJob = named(
  'FailedJob',
  t.Object({
    id: t.String(),
    name: t.String(),
    attempts: wholeNumber,
    error: t.String(),
  }),
);
export type FailedJob = Static<typeof FailedJob>;
