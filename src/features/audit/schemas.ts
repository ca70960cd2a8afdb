import { type Static, Type as t } from '@sinclair/typebox';
import { anyObject, described, named, nullable, pageQuery, timestamp } from '../_core/input/schema-types.ts';

const optionalId = t.Optional(
  t.String({ pattern: '^([0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12})?$', error: 'expected an id' }),
);

export const AuditEvent = named(
  'AuditEvent',
  t.Object({
    id: t.String(),
    action: t.String(),
    actor: described(
      'Null for what the service or a command did.',
      nullable(t.Object({ id: t.String(), name: t.String(), address: nullable(t.String()) })),
    ),
    targetId: nullable(t.String()),
    target: described('A path, an email address or a name, as it was then.', t.String()),
    details: anyObject,
    createdAt: timestamp,
  }),
);
export type AuditEvent = Static<typeof AuditEvent>;

export const AuditQuery = named(
  'AuditQuery',
  t.Object({
    action: t.Optional(
      t.String({ pattern: '^[a-z._]{0,64}$', error: 'expected an action such as asset.created, or asset' }),
    ),
    actorId: optionalId,
    targetId: optionalId,
    ...pageQuery,
  }),
);
export type AuditQuery = Static<typeof AuditQuery>;
