import { type Static, Type as t } from '@sinclair/typebox';
import { KeyScope, Role } from '../_core/auth/schemas.ts';
import { described, named, nullable, pageQuery, timestamp } from '../_core/input/schema-types.ts';

export const User = named(
  'User',
  t.Object({
    id: t.String(),
    name: t.String(),
    email: t.String(),
    role: Role,
    isLocked: t.Boolean(),
    plan: t.String(),
    planEndsAt: nullable(timestamp),
    createdAt: timestamp,
  }),
);
export type User = Static<typeof User>;

export const UserQuery = named(
  'UserQuery',
  t.Object({
    q: t.Optional(described('Part of a name or an email address.', t.String({ maxLength: 400 }))),
    ...pageQuery,
  }),
);
export type UserQuery = Static<typeof UserQuery>;

export const Invitation = named(
  'Invitation',
  t.Object({
    id: t.String(),
    email: nullable(t.String()),
    role: Role,
    plan: t.String(),
    expiresAt: timestamp,
  }),
);
export type Invitation = Static<typeof Invitation>;

export const NewInvitation = named('NewInvitation', t.Object({ ...Invitation.properties, url: t.String() }));
export type NewInvitation = Static<typeof NewInvitation>;

export const ApiKey = named(
  'ApiKey',
  t.Object({
    id: t.String(),
    name: t.String(),
    prefix: t.String(),
    scope: KeyScope,
    createdAt: timestamp,
    lastUsedAt: nullable(timestamp),
  }),
);
export type ApiKey = Static<typeof ApiKey>;

export const NewApiKey = named('NewApiKey', t.Object({ ...ApiKey.properties, key: t.String() }));
export type NewApiKey = Static<typeof NewApiKey>;
