import type { Actor, Leaver } from '../_core/auth/index.ts';
import { lockOrganisation, note } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Enqueue } from '../_core/jobs/index.ts';
import { requireAnAdmin } from './people/service.ts';
import * as repository from './repository.ts';

/** A feature with rows that belong to accounts. */
export interface AccountDataOwner {
  /** Transfers what the team keeps. It runs before any feature deletes anything, and must be safe to repeat. */
  handOver?(leaver: Leaver): Promise<void>;
  /** Deletes or transfers the rows that the account owns. It must be safe to repeat. */
  removeOwned(leaver: Leaver): Promise<void>;
}

/**
 * Removes accounts and organisations. One transaction revokes their access and queues a job, which then
 * deletes their rows in small steps. A removal that has begun is therefore finished even after a crash.
 */
export class Removal {
  private readonly finishLater: Enqueue<{ organisationId: string }>;

  constructor(
    private readonly core: Pick<Core, 'database' | 'jobs' | 'ledger'>,
    private readonly features: AccountDataOwner[],
  ) {
    this.finishLater = core.jobs.define<{ organisationId: string }>({
      name: 'remove-accounts',
      retries: 20,
      concurrency: 1,
      run: ({ organisationId }) => this.finish(organisationId),
    });
  }

  async removeUser(
    { organisationId, userId, email }: Pick<Actor, 'organisationId' | 'userId' | 'email'>,
    { wait, by }: { wait: boolean; by?: Actor },
  ): Promise<void> {
    await this.core.database.transact(async (trx) => {
      await lockOrganisation(trx, organisationId);
      await repository.revokeAccess(trx, organisationId, userId);
      await requireAnAdmin(trx, organisationId);
      await this.finishLater(trx, { organisationId });
      note(trx, { organisationId, action: 'user.deleted', targetId: userId, target: email });
    }, by);
    if (wait) await this.finishNow(organisationId);
  }

  async removeOrganisation(name: string): Promise<void> {
    const organisationId = await this.core.database.transact(async (trx) => {
      await repository.lockInstallation(trx);
      const organisation = name ? await repository.findOrganisation(trx, name.normalize('NFC')) : undefined;
      if (!organisation)
        throw new AppError('organisation_not_found', `There is no organisation named "${name}".`);
      await repository.revokeAccess(trx, organisation.id, undefined);
      await this.finishLater(trx, { organisationId: organisation.id });
      return organisation.id;
    });
    await this.finishNow(organisationId);
  }

  private async finishNow(organisationId: string): Promise<void> {
    // A running server works on the same job, and may delete a record just before this process does.
    for (let isDone = false; !isDone; ) {
      isDone = await this.finish(organisationId).then(
        () => true,
        (error) => (error instanceof AppError && error.kind === 'not_found' ? false : Promise.reject(error)),
      );
    }
    await this.core.ledger.finishDeletions();
  }

  private async finish(organisationId: string): Promise<void> {
    const { database, ledger } = this.core;
    const users = await repository.listUsers(database.queries, organisationId);
    const staying = users.filter(({ removedAt }) => !removedAt);
    const heirId = (staying.find(({ role }) => role === 'admin') ?? staying[0])?.userId;
    const leavers = users.filter(({ removedAt }) => removedAt);
    for (const feature of this.features)
      for (const leaver of leavers) await feature.handOver?.({ ...leaver, heirId });
    // Finish each feature for all the accounts before the next, since one account's record may use
    // another's file.
    for (const feature of this.features)
      for (const leaver of leavers) await feature.removeOwned({ ...leaver, heirId });
    for (const { userId } of leavers) await repository.deleteUser(database.queries, userId);
    if (heirId) return;
    await ledger.releaseUnused();
    await repository.clearHistory(database.queries, organisationId);
    await database.transact((trx) => repository.deleteOrganisation(trx, organisationId));
  }
}
