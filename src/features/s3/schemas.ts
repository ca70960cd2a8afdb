import { type Static, Type as t } from '@sinclair/typebox';
import { described, named, nullable, timestamp } from '../_core/input/schema-types.ts';

export const S3Key = named(
  'S3Key',
  t.Object({
    id: t.String(),
    name: t.String(),
    accessKey: t.String(),
    createdAt: timestamp,
    lastUsedAt: nullable(timestamp),
  }),
);
export type S3Key = Static<typeof S3Key>;

export const NewS3Key = named(
  'NewS3Key',
  t.Object({
    ...S3Key.properties,
    secret: described('It is in this response only.', t.String()),
    endpoint: described('Where the S3 API is. Null while it is off.', nullable(t.String())),
  }),
);
export type NewS3Key = Static<typeof NewS3Key>;
