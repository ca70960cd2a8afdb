import { type Static, Type as t } from '@sinclair/typebox';
import { Transform } from '../_core/images/schemas.ts';
import { described, named, nullable, timestamp } from '../_core/input/schema-types.ts';

export const Preset = named(
  'Preset',
  t.Object({
    name: t.String(),
    transform: Transform,
    isBuiltIn: described('Whether it comes with Stowage and has not been changed.', t.Boolean()),
    updatedAt: described('Null for a built-in preset.', nullable(timestamp)),
  }),
);
export type Preset = Static<typeof Preset>;
