import { cleanText } from '../../../shared/lib/names.ts';
import type { Actor } from '../../_core/auth/index.ts';
import type { Database } from '../../_core/database/index.ts';
import { AppError } from '../../_core/errors.ts';
import * as repository from './repository.ts';

/** The organisations whose admins are all operators, and the addresses of single admins who are. */
export interface OperatorList {
  organisations: string[];
  emails: string[];
}

/**
 * Operators are the admins who see what belongs to the whole installation: metrics, checks and failed
 * jobs. Only a command names them, so no organisation's admin can make themselves one.
 */
export class Operators {
  constructor(private readonly database: Database) {}

  async includes(actor: Actor): Promise<boolean> {
    return actor.role === 'admin' && repository.isOperator(this.database.queries, actor.userId);
  }

  async require(actor: Actor): Promise<void> {
    if (await this.includes(actor)) return;
    throw new AppError(
      'operator_only',
      'Only an operator of this installation can do this. The command "stowage operators set" names them.',
    );
  }

  list(): Promise<OperatorList> {
    return repository.listOperators(this.database.queries);
  }

  /** Replaces the list. If any name is unknown, nothing changes. */
  set({ organisations, emails }: OperatorList): Promise<void> {
    return this.database.transact(async (trx) => {
      await repository.clearOperators(trx);
      for (const name of organisations)
        if (!(await repository.addOrganisation(trx, cleanText(name))))
          throw new AppError('organisation_not_found', `There is no organisation named "${name}".`);
      for (const email of emails)
        if (!(await repository.addAdmin(trx, cleanText(email).toLowerCase())))
          throw new AppError('user_not_found', `There is no admin with the address ${email}.`);
    });
  }
}
