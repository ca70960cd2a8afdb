import { AppError } from '../errors.ts';
import { type Actor, requireAdmin, requireStaff } from './actor.ts';
import { requireScopes } from './grant.ts';
import type { Scope } from './schemas.ts';

/** Who may call a route. The service then decides which files and records that caller can reach. */
export interface AccessRule {
  /** `staff` is everyone but customers and an app's end users, who have only a folder. */
  role: 'any' | 'staff' | 'admin';
  /** The scopes that an app's token needs. If they are unset, no app may call the route. */
  scopes?: Scope[];
  /** Accepts the session cookie, and no key or token. */
  sessionOnly?: boolean;
  /** A further condition, which refuses by throwing. */
  check?(actor: Actor): void;
}

export function requireAccess(actor: Actor, { role, scopes, check }: AccessRule): void {
  requireScopes(actor, scopes ?? []);
  if (role === 'admin') requireAdmin(actor);
  if (role === 'staff') requireStaff(actor);
  if (actor.grant && !scopes)
    throw new AppError('insufficient_scope', "An app or an end user's token cannot make this call.");
  check?.(actor);
}
