import type { Static } from '@sinclair/typebox';
import { choice, named } from '../input/schema-types.ts';

export const Role = named('Role', choice(['admin', 'member', 'customer']));
export type Role = Static<typeof Role>;

export const Scope = named('Scope', choice(['read', 'write', 'delete']));
export type Scope = Static<typeof Scope>;

export const KeyScope = named(
  'KeyScope',
  choice(['full', 'files']),
  "A `full` API key has all of its owner's rights. A `files` key cannot administer anything, even if an admin owns it.",
);
export type KeyScope = Static<typeof KeyScope>;
