import { type Static, Type as t } from '@sinclair/typebox';
import { choice, described, named, nullable, wholeNumber } from '../_core/input/schema-types.ts';
import { Asset, TagVisibility } from '../assets/schemas.ts';

export const TagRules = named(
  'TagRules',
  t.Object({
    multiple: t.Boolean(),
    types: described('Such as `application/pdf` or `image/*`. Empty allows any.', t.Array(t.String())),
    maxSize: nullable(wholeNumber),
    visibility: TagVisibility,
  }),
);
export type TagRules = Static<typeof TagRules>;

export const Tag = named(
  'Tag',
  t.Object({ ...TagRules.properties, name: t.String(), source: choice(['shipped', 'changed', 'added']) }),
);
export type Tag = Static<typeof Tag>;

export const TaggedFiles = named('TaggedFiles', t.Object({ tag: t.String(), items: t.Array(Asset) }));
export type TaggedFiles = Static<typeof TaggedFiles>;
