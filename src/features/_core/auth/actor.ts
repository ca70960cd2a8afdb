import type { Queries, Row } from '../database/index.ts';
import { AppError } from '../errors.ts';
import type { Grant } from './grant.ts';
import * as repository from './repository.ts';
import type { KeyScope } from './schemas.ts';

/** The account or app on whose behalf a request or a command runs. */
export interface Actor
  extends Pick<Row<'users'>, 'organisationId' | 'role' | 'name' | 'email' | 'plan' | 'planEndsAt'> {
  userId: string;
  /** Set for an app, and for an end user's token. */
  grant?: Grant;
  /** Set when an API key authorised the request. */
  keyId?: string;
  keyScope?: KeyScope;
  /** Set when an S3 key signed the request. */
  s3KeyId?: string;
  /** Set for a member: the buckets in which they reach every file, not only their own. */
  sharedBucketIds?: string[];
  /** The IP address that the request came from. */
  address?: string;
}

/** Returns undefined for an account that is being removed, and throws for a locked one. */
export async function findActor(db: Queries, userId: string): Promise<Actor | undefined> {
  const found = await repository.findAccount(db, userId);
  return found && withSharedBuckets(db, requireUnlockedAccount(found));
}

/** Reads which buckets are shared with the actor now. Only members gain anything from that. */
export async function withSharedBuckets(db: Queries, actor: Actor): Promise<Actor> {
  const sharedBucketIds =
    actor.role === 'member' ? await repository.listSharedBucketIds(db, actor.organisationId) : undefined;
  return { ...actor, sharedBucketIds };
}

export function requireUnlockedAccount<Found extends { lockedAt: Date | null }>({
  lockedAt,
  ...actor
}: Found): Omit<Found, 'lockedAt'> {
  if (lockedAt) throw new AppError('account_locked', 'This account is locked. Ask an admin to unlock it.');
  return actor;
}

/** The folder to which a customer or an end user is limited. It is empty for anyone else. */
export function confinedFolder({ role, userId, grant }: Actor): string {
  return grant?.endUser?.folder ?? (role === 'customer' ? `customers/${userId}/` : '');
}

/** Resolves a folder path for a confined actor: a path outside their folder is relative to that folder. */
export function confine(actor: Actor, folder: string): string {
  const home = confinedFolder(actor);
  return folder.startsWith(home) ? folder : home + folder;
}

/** The account whose records and unfinished uploads the actor is limited to. Admins and apps have no such limit. */
export function ownerLimit({ role, userId }: Actor): string | undefined {
  return role === 'admin' || role === 'app' ? undefined : userId;
}

/**
 * The account whose files the actor is limited to in a bucket. A member has no such limit in a shared one.
 * Without a bucket, returns the limit that holds in all of them.
 */
export function fileOwnerLimit(actor: Actor, bucketId: string | undefined): string | undefined {
  const shared = actor.sharedBucketIds ?? [];
  return (bucketId ? shared.includes(bucketId) : shared.length > 0) ? undefined : ownerLimit(actor);
}

/** Only an app or a token can be limited to some of the organisation's buckets. */
export function reachesBucket({ grant }: Actor, bucketId: string): boolean {
  return grant?.bucketIds?.includes(bucketId) ?? true;
}

export function reachesFile(
  actor: Actor,
  file: Pick<Row<'assets'>, 'organisationId' | 'ownerId' | 'bucketId' | 'folder'>,
): boolean {
  return (
    file.organisationId === actor.organisationId &&
    file.ownerId === (fileOwnerLimit(actor, file.bucketId) ?? file.ownerId) &&
    reachesBucket(actor, file.bucketId) &&
    file.folder.startsWith(confinedFolder(actor))
  );
}

/**
 * Like `ownerLimit`, for records. A record can hold files of any bucket, so an app that is limited to some
 * buckets reaches only its own records.
 */
export function recordOwnerLimit(actor: Actor): string | undefined {
  return actor.grant?.bucketIds ? actor.userId : ownerLimit(actor);
}

export function reaches(actor: Actor, record: { organisationId: string; ownerId: string }): boolean {
  return (
    record.organisationId === actor.organisationId &&
    record.ownerId === (recordOwnerLimit(actor) ?? record.ownerId)
  );
}

export function requireAdmin(actor: Actor): void {
  if (actor.role !== 'admin' || actor.grant) throw new AppError('admin_only', 'Only an admin can do this.');
  if (actor.keyScope === 'files')
    throw new AppError(
      'insufficient_scope',
      'This API key is limited to files. Use a key with the scope "full", or sign in.',
    );
}

/** Refuses customers and end users, who are limited to one folder. */
export function requireStaff(actor: Actor): void {
  if (confinedFolder(actor)) throw new AppError('staff_only', 'You have access to your own files only.');
}

/** An account that is being removed. */
export interface Leaver extends Actor {
  /**
   * The account that inherits the files which others still use. It is unset if the whole organisation is
   * removed.
   */
  heirId: string | undefined;
}
