import { type Static, Type as t } from '@sinclair/typebox';
import {
  anyObject,
  choice,
  described,
  named,
  nullable,
  timestamp,
  wholeNumber,
} from '../_core/input/schema-types.ts';

export const WEBHOOK_EVENTS = [
  'asset.created',
  'asset.updated',
  'asset.replaced',
  'asset.trashed',
  'asset.restored',
  'asset.deleted',
  'asset.shared',
  'asset.quarantined',
  'folder.moved',
  'folder.trashed',
  'bucket.unpublished',
  'urls.withdrawn',
  'product.created',
  'product.updated',
  'product.deleted',
] as const;

export const WebhookEventType = named('WebhookEventType', choice(WEBHOOK_EVENTS));
export type WebhookEventType = Static<typeof WebhookEventType>;

export const WithdrawnUrls = named(
  'WithdrawnUrls',
  t.Object({
    withdrawnUrls: t.Array(t.String()),
    withdrawnPrefixes: described(
      'One for each file. Every public URL of the file starts with it, transforms and favicons included.',
      t.Array(t.String()),
    ),
  }),
  'The public URLs that an event took out of service, and that a CDN may still hold.',
);
export type WithdrawnUrls = Static<typeof WithdrawnUrls>;

export const WebhookEvent = named(
  'WebhookEvent',
  t.Object({
    type: WebhookEventType,
    timestamp,
    data: described(
      "The id is the asset's or the product's, and null for a folder or a bucket. docs/events.md lists the other members.",
      t.Intersect([
        t.Object({
          id: nullable(t.String()),
          path: t.String(),
          bucket: t.String(),
          ...t.Partial(WithdrawnUrls).properties,
        }),
        anyObject,
      ]),
    ),
  }),
);
export type WebhookEvent = Static<typeof WebhookEvent>;

export const WebhookFields = named(
  'WebhookFields',
  t.Object({ url: t.String(), events: t.Optional(t.Array(WebhookEventType, { maxItems: 100 })) }),
);
export type WebhookFields = Static<typeof WebhookFields>;

export const Webhook = named(
  'Webhook',
  t.Object({
    id: t.String(),
    url: t.String(),
    events: described('Empty is all.', t.Array(WebhookEventType)),
    createdAt: timestamp,
  }),
);
export type Webhook = Static<typeof Webhook>;

export const NewWebhook = named('NewWebhook', t.Object({ ...Webhook.properties, secret: t.String() }));
export type NewWebhook = Static<typeof NewWebhook>;

export const WebhookDelivery = named(
  'WebhookDelivery',
  t.Object({
    id: t.String(),
    type: t.String(),
    state: choice(['pending', 'delivered', 'failed']),
    attempts: wholeNumber,
    status: described("The receiver's last status, if it answered.", nullable(wholeNumber)),
    error: nullable(t.String()),
    createdAt: timestamp,
    attemptedAt: nullable(timestamp),
  }),
);
export type WebhookDelivery = Static<typeof WebhookDelivery>;
