import { type Actor, hasScope } from '../_core/auth/index.ts';
import { AppError, type AppErrorCode } from '../_core/errors.ts';
import type { AssetUse } from './schemas.ts';

/** A record that uses an asset. An actor who can see the asset may still have no right to see the record. */
export interface NamedUse extends AssetUse {
  isVisibleTo(actor: Actor): boolean;
}

const NAMED_USES = 5;

/** Returns the records that the actor is allowed to see. */
export function visibleUses(actor: Actor, uses: NamedUse[]): AssetUse[] {
  if (!hasScope(actor, 'read')) return [];
  return uses.filter((use) => use.isVisibleTo(actor)).map(({ type, id, name }) => ({ type, id, name }));
}

/** Explains which records stand in the way of a change. Those that the actor may not see are only counted. */
export function inUseError(actor: Actor, uses: NamedUse[], code: AppErrorCode, refusal: string): AppError {
  const usedBy = visibleUses(actor, uses);
  const names = usedBy.slice(0, NAMED_USES).map(({ type, name }) => `${type} "${name}"`);
  const others = uses.length - names.length;
  const users =
    names.length > 0
      ? names.join(', ') + (others > 0 ? ` and ${others} more` : '')
      : `${others === 1 ? 'a record' : `${others} records`} that you cannot see`;
  return new AppError(code, `${refusal}: it is used by ${users}.`, { details: { usedBy } });
}
