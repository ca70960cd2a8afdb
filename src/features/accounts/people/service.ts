import type { Page } from '../../../shared/api/page.ts';
import { cleanText } from '../../../shared/lib/names.ts';
import type { Actor } from '../../_core/auth/index.ts';
import type { Role } from '../../_core/auth/schemas.ts';
import { lockOrganisation, note, type Queries, type Transaction } from '../../_core/database/index.ts';
import { AppError, invalidField } from '../../_core/errors.ts';
import { isId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { type PageRequest, pageById } from '../../_core/input/paging.ts';
import { parseLine } from '../../_core/input/text-fields.ts';
import type { Plans } from '../../plans/index.ts';
import { normaliseEmail } from '../credentials.ts';
import type { User } from '../schemas.ts';
import { deleteLinksMadeBy } from './link-repository.ts';
import type { UserRow } from './repository.ts';
import * as repository from './repository.ts';

export interface UserChanges {
  name?: string;
  role?: Role;
  isLocked?: boolean;
  plan?: string;
  planEndsAt?: string | null;
}

function present({ id, name, email, role, lockedAt, plan, planEndsAt, createdAt }: UserRow): User {
  return {
    id,
    name,
    email,
    role: role as Role,
    isLocked: lockedAt !== null,
    plan,
    planEndsAt: planEndsAt?.toISOString() ?? null,
    createdAt: createdAt.toISOString(),
  };
}

function parseEnd(text: string | null): Date | null {
  const time = text === null ? null : new Date(text);
  if (time && (!/^[1-9]\d{3}-\d\d-\d\d/.test(text ?? '') || Number.isNaN(time.getTime())))
    throw invalidField(
      'planEndsAt',
      '"planEndsAt" must be an ISO 8601 time such as 2027-01-31T00:00:00Z, or null.',
    );
  return time;
}

/**
 * Throws if the organisation has no active admin. Call it after a change, while holding
 * `lockOrganisation`.
 */
export async function requireAnAdmin(trx: Transaction, organisationId: string): Promise<void> {
  if ((await repository.countActiveAdmins(trx, organisationId)) === 0)
    throw new AppError(
      'last_admin',
      'No admin would be left in the organisation. Add one first, or remove the organisation.',
    );
}

/** Lets an organisation's admins list and change its accounts. */
export class People {
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly plans: Plans,
  ) {
    this.db = core.database.queries;
  }

  async list({ organisationId }: Actor, request: PageRequest & { q?: string }): Promise<Page<User>> {
    const text = cleanText(request.q ?? '');
    const page = await pageById(request, (limit, below) =>
      repository.searchUsers(this.db, organisationId, text, limit, below),
    );
    return { ...page, items: page.items.map(present) };
  }

  /** Finds an account by its id or by its email address, which is how billing systems know people. */
  async get(
    { organisationId }: Pick<Actor, 'organisationId'>,
    idOrEmail: string,
    db: Queries = this.db,
  ): Promise<User> {
    const row = await repository.findUser(
      db,
      organisationId,
      isId(idOrEmail) ? 'id' : 'email',
      normaliseEmail(idOrEmail),
    );
    if (!row || row.role === 'app')
      throw new AppError('user_not_found', `There is no account "${idOrEmail}".`);
    return present(row);
  }

  /** Changes an account. Setting `plan` without `planEndsAt` clears the plan's end date. */
  update(actor: Actor, idOrEmail: string, changes: UserChanges): Promise<User> {
    const { organisationId } = actor;
    const { name, role, isLocked, plan, planEndsAt = plan === undefined ? undefined : null } = changes;
    return this.core.database.transact(async (trx) => {
      await lockOrganisation(trx, organisationId);
      const { id, email } = await this.get(actor, idOrEmail, trx);
      if (plan !== undefined) await this.plans.require(trx, organisationId, plan);
      const row = await repository.updateUser(trx, id, {
        role,
        plan,
        ...(name !== undefined && { name: parseLine('name', name) }),
        ...(planEndsAt !== undefined && { planEndsAt: parseEnd(planEndsAt) }),
        ...(isLocked !== undefined && { lockedAt: isLocked ? new Date() : null }),
      });
      await requireAnAdmin(trx, organisationId);
      if (isLocked) await repository.signOut(trx, id);
      if (isLocked || (role && role !== 'admin')) await deleteLinksMadeBy(trx, organisationId, id);
      const after = present(row);
      const details = Object.fromEntries(Object.entries(after).filter(([field]) => field in changes));
      note(trx, { organisationId, action: 'user.updated', targetId: id, target: email, details });
      return after;
    }, actor);
  }
}
