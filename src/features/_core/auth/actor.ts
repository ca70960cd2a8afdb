import type { Queries, Row } from '../database/index.ts';
import { AppError } from '../errors.ts';
import type { Grant } from './grant.ts';
import * as repository from './repository.ts';
import type { KeyScope } from './schemas.ts';

/** Whoever a request or a command acts for. */
export interface Actor
  extends Pick<Row<'users'>, 'organisationId' | 'role' | 'name' | 'email' | 'plan' | 'planEndsAt'> {
  userId: string;
  /** Set for an app. */
  grant?: Grant;
  /** Set when an API key authorised the request. */
  keyId?: string;
  keyScope?: KeyScope;
  /** Where the request came from. */
  address?: string;
}

/** Nothing for an account that is being removed. Throws for one that is locked. */
export async function findActor(db: Queries, userId: string): Promise<Actor | undefined> {
  const found = await repository.findAccount(db, userId);
  return found && requireUnlockedAccount(found);
}

export function requireUnlockedAccount<Found extends { lockedAt: Date | null }>({
  lockedAt,
  ...actor
}: Found): Omit<Found, 'lockedAt'> {
  if (lockedAt) throw new AppError('account_locked', 'This account is locked. Ask an admin to unlock it.');
  return actor;
}

/** The one folder that a customer or an app's end user has. Empty for anyone else. */
export function confinedFolder({ role, userId, grant }: Actor): string {
  return role === 'customer' ? `customers/${userId}/` : (grant?.endUser?.folder ?? '');
}

/** A folder as the actor means it: one outside their own is taken to lie inside. */
export function confine(actor: Actor, folder: string): string {
  const home = confinedFolder(actor);
  return folder.startsWith(home) ? folder : home + folder;
}

/** Whose files the actor is limited to. An admin and an app reach anyone's. */
export function ownerLimit({ role, userId }: Actor): string | undefined {
  return role === 'admin' || role === 'app' ? undefined : userId;
}

/** Only an app can be limited to some of the organisation's buckets. */
export function reachesBucket({ grant }: Actor, bucketId: string): boolean {
  return grant?.bucketIds?.includes(bucketId) ?? true;
}

export function reachesFile(
  actor: Actor,
  file: Pick<Row<'assets'>, 'organisationId' | 'ownerId' | 'bucketId' | 'folder'>,
): boolean {
  return (
    file.organisationId === actor.organisationId &&
    file.ownerId === (ownerLimit(actor) ?? file.ownerId) &&
    reachesBucket(actor, file.bucketId) &&
    file.folder.startsWith(confinedFolder(actor))
  );
}

/** The same for records. One may hold files of any bucket, so an app that has only some reaches only its own. */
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
  if (actor.role !== 'admin') throw new AppError('admin_only', 'Only an admin can do this.');
  if (actor.keyScope === 'files')
    throw new AppError(
      'insufficient_scope',
      'This API key is limited to files. Use a key with the scope "full", or sign in.',
    );
}

/** Keeps out those who have only a folder. */
export function requireStaff(actor: Actor): void {
  if (confinedFolder(actor)) throw new AppError('staff_only', 'You have access to your own files only.');
}

/** An account that is being removed. */
export interface Leaver extends Actor {
  /** Who takes over the files that others still use. Nobody, if the whole organisation goes. */
  heirId: string | undefined;
}
