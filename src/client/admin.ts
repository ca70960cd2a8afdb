// The shapes of what an admin manages: people, buckets, apps, plans, webhooks and the audit log.

export type Role = 'admin' | 'member' | 'customer';

/** A `full` API key has all of its owner's rights. A `files` key cannot administer anything, even if an admin owns it. */
export type KeyScope = 'full' | 'files';

export interface User {
  id: string;
  name: string;
  email: string;
  role: Role;
  isLocked: boolean;
  plan: string;
  planEndsAt: string | null;
  createdAt: string;
}

export interface Invitation {
  id: string;
  email: string | null;
  role: Role;
  plan: string;
  expiresAt: string;
}

export interface BucketRules {
  /** `true`: files are public unless they say otherwise. `false`: none is. `null`: files are private unless they say otherwise. */
  isPublic: boolean | null;
  /** Such as `application/pdf` or `image/*`. Empty allows any. */
  allowedTypes: string[];
  blockedExtensions: string[];
  maxSize: number | null;
}

export interface Bucket extends BucketRules {
  id: string;
  name: string;
  createdAt: string;
}

export type Scope = 'read' | 'write' | 'delete';

export interface App {
  id: string;
  name: string;
  clientId: string;
  scopes: Scope[];
  /** Null is every bucket, also those made later. */
  buckets: string[] | null;
  /** Limits the app's uploads. Each end user has the plan's quota and rate to themselves. */
  plan: string;
  createdAt: string;
}

export interface UserTokenRequest {
  /** The one folder that the token reaches. */
  folder: string;
  /** Names the end user in the audit log, and counts their uploads. Without it, the folder does. */
  subject?: string;
  bucket?: string;
  scopes?: Scope[];
  /** In seconds. */
  expires?: number;
  /** The largest file that the token may store, in bytes. */
  maxSize?: number | null;
  /** Such as `application/pdf` or `image/*`. Empty allows any. */
  allowedTypes?: string[];
}

export interface UserToken {
  token: string;
  bucket: string;
  folder: string;
  scopes: Scope[];
  maxSize: number | null;
  allowedTypes: string[];
  expiresAt: string;
}

/** A null sets no limit. */
export interface PlanRules {
  mayUpload: boolean;
  maxSize: number | null;
  allowedTypes: string[];
  quota: number | null;
  uploadsPerHour: number | null;
  uploadsPerHourPerAddress: number | null;
  uploader: 'picker' | 'dropzone';
}

export interface Plan extends PlanRules {
  name: string;
  source: 'shipped' | 'changed' | 'added';
}

export interface AccountUsage {
  plan: Plan;
  planEndsAt: string | null;
  /** Why no upload is taken now, if none is. */
  refusal: string | null;
  files: number;
  /** Originals, with those in the trash and earlier versions. */
  usedBytes: number;
  /** For uploads that are under way. */
  reservedBytes: number;
  /** In the present hour. Null if the plan does not count. */
  uploadsLeft: number | null;
}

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
] as const;

export type WebhookEventType = (typeof WEBHOOK_EVENTS)[number];

/** The public URLs that an event took out of service, and that a CDN may still hold. */
export interface WithdrawnUrls {
  withdrawnUrls: string[];
  /** One for each file. Every public URL of the file starts with it, transforms and favicons included. */
  withdrawnPrefixes: string[];
}

export interface WebhookEvent {
  type: WebhookEventType;
  timestamp: string;
  /** `id` is the asset's, and null for a folder or a bucket. docs/events.md lists the rest. */
  data: { id: string | null; path: string; bucket: string } & Partial<WithdrawnUrls> &
    Record<string, unknown>;
}

export interface Webhook {
  id: string;
  url: string;
  /** Empty is all. */
  events: WebhookEventType[];
  createdAt: string;
}

export interface WebhookDelivery {
  id: string;
  type: string;
  state: 'pending' | 'delivered' | 'failed';
  attempts: number;
  /** The receiver's last status, if it answered. */
  status: number | null;
  error: string | null;
  createdAt: string;
  attemptedAt: string | null;
}

export interface AuditEvent {
  id: string;
  action: string;
  /** Null for what the service or a command did. */
  actor: { id: string; name: string; address: string | null } | null;
  targetId: string | null;
  /** A path, an email address or a name, as it was then. */
  target: string;
  details: Record<string, unknown>;
  createdAt: string;
}

// The answers that hold a secret, which is never shown again.

export interface NewApp extends App {
  clientSecret: string;
}

export interface NewWebhook extends Webhook {
  secret: string;
}

export interface NewInvitation extends Invitation {
  url: string;
}

/** The id and the secret may come by Basic authentication instead. */
export interface OAuthRequest {
  grant_type: 'client_credentials';
  client_id?: string;
  client_secret?: string;
  scope?: string;
}

export interface OAuthToken {
  access_token: string;
  token_type: 'Bearer';
  expires_in: number;
  scope: string;
}
