import { type Static, Type as t } from '@sinclair/typebox';
import { described, named, nullable, timestamp } from '../_core/input/schema-types.ts';

export const SignedUrl = named(
  'SignedUrl',
  t.Object({ url: t.String(), expiresAt: described('Null for a permanent link.', nullable(timestamp)) }),
);
export type SignedUrl = Static<typeof SignedUrl>;
