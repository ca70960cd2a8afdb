import type { Actor } from '../../_core/auth/index.ts';
import type { Role } from '../../_core/auth/schemas.ts';
import { lockOrganisation, note, type Queries, type Transaction } from '../../_core/database/index.ts';
import { AppError } from '../../_core/errors.ts';
import { isId, newId, newToken, sha256Hex } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { DEFAULT_PLAN, type Plans } from '../../plans/index.ts';
import { checkEmail, hashPassword } from '../credentials.ts';
import type { Invitation, NewInvitation } from '../schemas.ts';
import type { Accounts } from '../service.ts';
import type { InvitationRow } from './repository.ts';
import * as repository from './repository.ts';
import type { People } from './service.ts';

export interface AcceptLinkInput {
  email?: string;
  name?: string;
  password: string;
}

const DAY_MS = 86_400_000;
const INVITATION_MS = 7 * DAY_MS;
const MAX_OPEN = 1000;

function present({ id, email, role, plan, expiresAt }: InvitationRow): Invitation {
  return { id, email, role, plan, expiresAt: expiresAt.toISOString() };
}

function linkClosedError(): AppError {
  return new AppError(
    'invitation_not_found',
    'This link has been used, was withdrawn or has expired. Ask an admin for a new one.',
  );
}

/**
 * Manages single-use links for joining and for setting a new password. Stowage sends no mail, so an admin
 * passes them on.
 */
export class Invitations {
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'config' | 'database'>,
    private readonly accounts: Accounts,
    private readonly people: People,
    private readonly plans: Plans,
  ) {
    this.db = core.database.queries;
  }

  async list(actor: Actor): Promise<Invitation[]> {
    return (await repository.listInvitations(this.db, actor.organisationId)).map(present);
  }

  /** Creates an invitation. If it names no email address, the person who opens the link enters their own. */
  async invite(actor: Actor, wanted: { email?: string; role?: Role; plan?: string }): Promise<NewInvitation> {
    const { organisationId } = actor;
    const { role = 'member', plan = DEFAULT_PLAN } = wanted;
    const email = wanted.email ? await checkEmail(wanted.email) : null;
    return this.core.database.transact(async (trx) => {
      await lockOrganisation(trx, organisationId);
      await this.plans.require(trx, organisationId, plan);
      if (email) await this.accounts.requireEmailUnused(trx, email);
      if ((await repository.listInvitations(trx, organisationId)).length >= MAX_OPEN)
        throw new AppError('too_many_invitations', `An organisation can have ${MAX_OPEN} open invitations.`);
      return this.issue(
        trx,
        'invitation.created',
        { organisationId, userId: null, email, role, plan },
        INVITATION_MS,
        actor,
      );
    }, actor);
  }

  withdraw(actor: Actor, id: string): Promise<void> {
    const { organisationId } = actor;
    return this.core.database.transact(async (trx) => {
      const row = isId(id) ? await repository.deleteInvitation(trx, organisationId, id) : undefined;
      if (!row) throw new AppError('invitation_not_found', `There is no invitation with the id "${id}".`);
      note(trx, {
        organisationId,
        action: 'invitation.deleted',
        targetId: id,
        target: row.email ?? row.role,
      });
    }, actor);
  }

  /**
   * Creates a reset link. The old password works until the link is used. `admin` is undefined on the
   * command line.
   */
  resetPassword(
    organisationId: string,
    idOrEmail: string,
    admin?: Actor,
  ): Promise<{ url: string; expiresAt: string }> {
    return this.core.database.transact(async (trx) => {
      const { id: userId, email, role } = await this.people.get({ organisationId }, idOrEmail, trx);
      const { url, expiresAt } = await this.issue(
        trx,
        'user.reset_requested',
        { organisationId, userId, email, role, plan: DEFAULT_PLAN },
        DAY_MS,
        admin,
      );
      return { url, expiresAt };
    }, admin);
  }

  async describe(token: string): Promise<{ organisation: string; email: string | null; isReset: boolean }> {
    const { organisation, email, userId } = await this.requireOpenLink(token);
    return { organisation, email, isReset: userId !== null };
  }

  /** Uses up a link to create the account or set its password, and returns the account's email address. */
  async accept(token: string, given: AcceptLinkInput): Promise<string> {
    const { id, organisationId, organisation, userId, role, plan, ...link } =
      await this.requireOpenLink(token);
    const email = link.email ?? given.email ?? '';
    const useUp = async (trx: Transaction): Promise<void> => {
      // The lock keeps the link's creator from being demoted, and its plan from being deleted, meanwhile.
      await lockOrganisation(trx, organisationId);
      if (!(await repository.deleteInvitation(trx, organisationId, id))) throw linkClosedError();
    };
    if (!userId)
      return (await this.accounts.addUser({ ...given, email, role, plan, organisation }, useUp)).email;
    const password = await hashPassword(given.password);
    await this.core.database.transact(async (trx) => {
      await useUp(trx);
      await repository.setPassword(trx, userId, password);
      await repository.signOut(trx, userId);
      note(trx, { organisationId, action: 'user.password_changed', targetId: userId, target: email });
    });
    return email;
  }

  private async requireOpenLink(token: string): Promise<InvitationRow & { organisation: string }> {
    const found = await repository.findInvitation(this.db, sha256Hex(token));
    if (!found) throw linkClosedError();
    return found;
  }

  private async issue(
    trx: Transaction,
    action: string,
    fields: Omit<InvitationRow, 'id' | 'sha256' | 'expiresAt' | 'createdBy' | 'createdByKey'>,
    lastsMs: number,
    maker: Actor | undefined,
  ): Promise<NewInvitation> {
    const token = newToken(32);
    const row = {
      ...fields,
      createdBy: maker?.userId ?? null,
      createdByKey: maker?.keyId ?? null,
      id: newId(),
      sha256: sha256Hex(token),
      expiresAt: new Date(Date.now() + lastsMs),
    };
    await repository.insertInvitation(trx, row);
    note(trx, {
      organisationId: row.organisationId,
      action,
      targetId: row.userId ?? row.id,
      target: row.email ?? row.role,
      details: maker?.keyId ? { keyId: maker.keyId } : {},
    });
    return { ...present(row), url: `${this.core.config.appUrl}/join?token=${token}` };
  }
}
