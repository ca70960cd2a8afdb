import type { Row } from '../database/index.ts';
import { AppError } from '../errors.ts';

/** Whoever a request or a command acts for. */
export interface Actor {
  userId: string;
  organisationId: string;
  role: Row<'users'>['role'];
  name: string;
  email: string;
}

export const ACTOR_COLUMNS = [
  'users.id as userId',
  'users.organisationId',
  'users.role',
  'users.name',
  'users.email',
] as const;

/** A person reaches what they own; an admin, all that the organisation has. */
export function reaches(actor: Actor, thing: { organisationId: string; ownerId: string }): boolean {
  return (
    thing.organisationId === actor.organisationId &&
    (actor.role === 'admin' || thing.ownerId === actor.userId)
  );
}

export function requireAdmin(actor: Actor): void {
  if (actor.role !== 'admin') throw new AppError('forbidden', 'admin_only', 'Only an admin can do this.');
}

/** An account that is being removed. */
export interface Leaver extends Actor {
  /** Who takes over the files that others still use. Nobody, if the whole organisation goes. */
  heirId: string | undefined;
}
