import { type Static, Type as t } from '@sinclair/typebox';
import { choice, described, named, nullable } from '../input/schema-types.ts';

export const Scan = named(
  'Scan',
  t.Object({
    status: described(
      'Only a clean file is served.',
      choice(['pending', 'clean', 'infected', 'unscannable']),
    ),
    finding: nullable(t.String()),
  }),
);
export type Scan = Static<typeof Scan>;
