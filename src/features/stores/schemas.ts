import { type Static, Type as t } from '@sinclair/typebox';
import { choice, described, named, nullable } from '../_core/input/schema-types.ts';

export const StoreInfo = named(
  'StoreInfo',
  t.Object({
    store: t.String(),
    driver: choice(['local', 's3', 'azure']),
    isDirect: described('Whether presigned URLs lead straight to the store.', t.Boolean()),
    replicas: t.Array(t.String()),
    coldStore: nullable(t.String()),
  }),
);
export type StoreInfo = Static<typeof StoreInfo>;
