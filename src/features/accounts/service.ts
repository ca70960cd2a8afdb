import { type Actor, Throttle, withSharedBuckets } from '../_core/auth/index.ts';
import type { Role } from '../_core/auth/schemas.ts';
import type { SweepOptions } from '../_core/blobs/index.ts';
import { DEFAULT_STORE } from '../_core/config/index.ts';
import { lockOrganisation, note, type Transaction } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { createSigner, type Signer } from '../_core/signing/signer.ts';
import { createDefaultBucket } from '../assets/index.ts';
import { createTeamBucket } from '../buckets/index.ts';
import { DEFAULT_PLAN, type Plans } from '../plans/index.ts';
import { checkEmail, hashPassword, normaliseEmail } from './credentials.ts';
import { OwnAccount } from './own-account.ts';
import { setPassword } from './people/repository.ts';
import * as repository from './repository.ts';

export interface NewUser {
  email: string;
  password: string;
  role: Role;
  plan?: string;
  name?: string;
  /** The organisation is created if it does not exist. The default is the oldest organisation. */
  organisation?: string;
  /** Also creates a shared bucket, unless the organisation has a bucket of that name. */
  createsTeamBucket?: boolean;
}

const FIRST_ORGANISATION = 'Default';
const THROTTLE_MINUTES = 15;

function setupClosed(): AppError {
  return new AppError('setup_closed', 'This set-up link is wrong or has been used. Sign in instead.');
}

export class Accounts {
  readonly own: OwnAccount;
  private readonly setupSigner: Signer;
  private readonly perAccountAndAddress: Throttle;
  private readonly perAccountOrAddress: Throttle;

  constructor(
    private readonly core: Pick<Core, 'auth' | 'config' | 'database' | 'secret'>,
    private readonly plans: Plans,
  ) {
    this.own = new OwnAccount(core, this);
    this.setupSigner = createSigner(core.secret, 'setup');
    // The tight limit is on account and address together, so that a stranger cannot easily lock someone out.
    const shared = { minutes: THROTTLE_MINUTES, what: 'failed sign-ins' };
    this.perAccountAndAddress = new Throttle(core.database, { ...shared, name: 'sign-in-pair', limit: 10 });
    this.perAccountOrAddress = new Throttle(core.database, { ...shared, name: 'sign-in', limit: 100 });
  }

  isSetUp(): Promise<boolean> {
    return repository.isSetUp(this.core.database.queries);
  }

  /** Returns the link that creates the first admin, or undefined once there has been one. */
  async setupLink(): Promise<string | undefined> {
    if (await this.isSetUp()) return undefined;
    return `${this.core.config.appUrl}/setup?token=${this.setupSigner.sign(this.core.database.id)}`;
  }

  async checkSetupToken(token: string): Promise<void> {
    if (!this.setupSigner.verify(this.core.database.id, token) || (await this.isSetUp())) throw setupClosed();
  }

  async setUp(token: string, admin: Omit<NewUser, 'role'>): Promise<Actor> {
    await this.checkSetupToken(token);
    return this.addUser({ ...admin, role: 'admin', createsTeamBucket: true }, async (trx) => {
      if (await repository.isSetUp(trx)) throw setupClosed();
    });
  }

  /** `guard` runs first in the transaction, and refuses by throwing. */
  async addUser(user: NewUser, guard?: (trx: Transaction) => Promise<void>): Promise<Actor> {
    const { role, plan = DEFAULT_PLAN } = user;
    const email = await checkEmail(user.email);
    const name = parseLine('name', user.name ?? '', { min: 0 }) || email.slice(0, email.indexOf('@'));
    const organisationName = parseLine('organisation', user.organisation ?? '', { min: 0 }) || undefined;
    const password = await hashPassword(user.password);

    return this.core.database.transact(async (trx) => {
      const { newStore } = await repository.lockInstallation(trx);
      await guard?.(trx);
      await this.requireEmailUnused(trx, email);
      let organisation = await repository.findOrganisation(trx, organisationName);
      if (!organisation) {
        organisation = await repository.insertOrganisation(
          trx,
          organisationName ?? FIRST_ORGANISATION,
          newStore ?? DEFAULT_STORE,
        );
        await createDefaultBucket(trx, organisation.id);
      }
      const organisationId = organisation.id;
      await lockOrganisation(trx, organisationId);
      if (user.createsTeamBucket) await createTeamBucket(trx, organisationId);
      await this.plans.require(trx, organisationId, plan);
      const actor: Actor = { userId: newId(), organisationId, role, name, email, plan, planEndsAt: null };
      await repository.insertUser(trx, actor);
      await setPassword(trx, actor.userId, password);
      if (role === 'admin') await repository.markSetUp(trx);
      note(trx, {
        organisationId,
        action: 'user.created',
        targetId: actor.userId,
        target: email,
        details: { role, plan },
      });
      return actor;
    });
  }

  async requireEmailUnused(trx: Transaction, email: string): Promise<void> {
    if (await repository.findActor(trx, email))
      throw new AppError('email_taken', `There is already an account for ${email}.`, {
        details: { field: 'email' },
      });
  }

  async byEmail(email: string): Promise<Actor> {
    const actor = await repository.findActor(this.core.database.queries, normaliseEmail(email));
    if (!actor)
      throw new AppError('user_not_found', `There is no account for ${email}. Add one with "users add".`);
    return withSharedBuckets(this.core.database.queries, actor);
  }

  /** Returns the cookies of the new session. Attempts are counted first, so racing ones cannot pass the limit. */
  async signIn(givenEmail: string, password: string, address: string): Promise<string[]> {
    const email = normaliseEmail(givenEmail);
    const counters: [Throttle, string][] = [
      [this.perAccountAndAddress, `${email} ${address}`],
      [this.perAccountOrAddress, address],
      [this.perAccountOrAddress, email],
    ];
    for (const [throttle, subject] of counters) await throttle.count(subject);
    const cookies = await (await this.core.auth.sessions()).signIn(email, password);
    if (!cookies)
      throw invalidField('form', 'The email address or the password is wrong.', 'wrong_credentials');
    for (const [throttle, subject] of counters) await throttle.refund(subject);
    if (await repository.isLocked(this.core.database.queries, email))
      throw invalidField('form', 'This account is locked. Ask an admin to unlock it.', 'account_locked');
    return cookies;
  }

  async sweep({ dryRun }: SweepOptions): Promise<void> {
    if (!dryRun) await repository.deleteExpired(this.core.database.queries);
  }
}
