import { type Static, Type as t } from '@sinclair/typebox';
import { Scope } from '../_core/auth/schemas.ts';
import {
  described,
  integer,
  limitOrNone,
  mediaTypes,
  named,
  nullable,
  timestamp,
  wholeNumber,
} from '../_core/input/schema-types.ts';

export const App = named(
  'App',
  t.Object({
    id: t.String(),
    name: t.String(),
    clientId: t.String(),
    scopes: t.Array(Scope),
    buckets: described('Null is every bucket, also those made later.', nullable(t.Array(t.String()))),
    plan: described(
      "Limits the app's uploads. Each end user has the plan's quota and rate to themselves.",
      t.String(),
    ),
    createdAt: timestamp,
  }),
);
export type App = Static<typeof App>;

export const AppFields = named(
  'AppFields',
  t.Object({
    name: t.String(),
    plan: t.Optional(t.String({ maxLength: 64 })),
    scopes: t.Optional(t.Array(Scope, { minItems: 1, maxItems: 10 })),
    buckets: t.Optional(
      nullable(t.Array(t.String(), { maxItems: 1000 }), "a list of buckets' names, or null for all"),
    ),
  }),
);
export type AppFields = Static<typeof AppFields>;

export const NewApp = named('NewApp', t.Object({ ...App.properties, clientSecret: t.String() }));
export type NewApp = Static<typeof NewApp>;

export const UserTokenRequest = named(
  'UserTokenRequest',
  t.Object({
    folder: described('The one folder that the token reaches.', t.String({ maxLength: 4096 })),
    subject: t.Optional(
      described(
        'Names the end user in the audit log, and counts their uploads. Without it, the folder does.',
        t.String(),
      ),
    ),
    bucket: t.Optional(t.String()),
    scopes: t.Optional(t.Array(Scope, { minItems: 1, maxItems: 10 })),
    expires: t.Optional(described('In seconds. The default is 900.', integer(1, 86_400))),
    maxSize: t.Optional(described('The largest file that the token may store, in bytes.', limitOrNone())),
    allowedTypes: t.Optional(mediaTypes),
  }),
);
export type UserTokenRequest = Static<typeof UserTokenRequest>;

export const UserToken = named(
  'UserToken',
  t.Object({
    token: t.String(),
    bucket: t.String(),
    folder: t.String(),
    scopes: t.Array(Scope),
    maxSize: nullable(wholeNumber),
    allowedTypes: t.Array(t.String()),
    expiresAt: timestamp,
  }),
);
export type UserToken = Static<typeof UserToken>;

export const OAuthRequest = named(
  'OAuthRequest',
  t.Object({
    grant_type: t.Literal('client_credentials'),
    client_id: t.Optional(t.String({ examples: ['CLIENT_ID'] })),
    client_secret: t.Optional(t.String({ examples: ['CLIENT_SECRET'] })),
    scope: t.Optional(t.String()),
  }),
  'The id and the secret may come by Basic authentication instead.',
);
export type OAuthRequest = Static<typeof OAuthRequest>;

export const OAuthToken = named(
  'OAuthToken',
  t.Object({
    access_token: t.String(),
    token_type: t.Literal('Bearer'),
    expires_in: wholeNumber,
    scope: t.String(),
  }),
);
export type OAuthToken = Static<typeof OAuthToken>;
