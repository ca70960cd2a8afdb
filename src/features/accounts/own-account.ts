import type { Actor } from '../_core/auth/index.ts';
import { note } from '../_core/database/index.ts';
import { hasCode, invalidField } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { hashPassword } from './credentials.ts';
import { setPassword, signOut, updateUser } from './people/repository.ts';

/** What people can change about their own account, whatever their role. */
export class OwnAccount {
  constructor(
    private readonly core: Pick<Core, 'auth' | 'database'>,
    private readonly accounts: { signIn(email: string, password: string, address: string): Promise<unknown> },
  ) {}

  async rename(actor: Actor, given: string): Promise<void> {
    const { organisationId, userId, email } = actor;
    const name = parseLine('name', given);
    await this.core.database.transact(async (trx) => {
      await updateUser(trx, userId, { name });
      note(trx, {
        organisationId,
        action: 'user.updated',
        targetId: userId,
        target: email,
        details: { name },
      });
    }, actor);
  }

  /** Ends all the account's sessions and reset links, and returns the cookies of a new session. */
  async changePassword(actor: Actor, current: string, wanted: string): Promise<string[]> {
    const { organisationId, userId, email, address = '' } = actor;
    // Checking by signing in puts guesses under the same limits as the sign-in page.
    await this.accounts.signIn(email, current, address).catch((error) => {
      if (!hasCode(error, 'wrong_credentials')) throw error;
      throw invalidField('currentPassword', 'The current password is wrong.', 'wrong_credentials');
    });
    const hash = await hashPassword(wanted);
    await this.core.database.transact(async (trx) => {
      await setPassword(trx, userId, hash);
      await signOut(trx, userId);
      note(trx, { organisationId, action: 'user.password_changed', targetId: userId, target: email });
    }, actor);
    return (await (await this.core.auth.sessions()).signIn(email, wanted)) ?? [];
  }
}
