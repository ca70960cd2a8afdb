import type { Actor } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import type { Operators } from './operators/service.ts';
import * as repository from './repository.ts';
import type { CheckSummary, StatusReport } from './schemas.ts';
import { measureUsage } from './usage-repository.ts';

const SHOWN_DAYS = 90;
const SHOWN_FAULTS = 50;

function summariseCheck({
  kind,
  deep,
  objects,
  missing,
  corrupt,
  strays,
  touchedAt,
}: repository.CheckRow): CheckSummary {
  return { kind, deep, objects, missing, corrupt, strays, finishedAt: touchedAt.toISOString() };
}

/** What an admin sees: their organisation's storage and damaged files, and for an operator the installation's checks and jobs. */
export class Status {
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'database' | 'jobs'>,
    private readonly operators: Operators,
  ) {
    this.db = core.database.queries;
  }

  async report(actor: Actor): Promise<StatusReport> {
    const today = await measureUsage(this.db, actor.organisationId);
    const isOperator = await this.operators.includes(actor);
    const check = isOperator ? await repository.lastFinishedCheck(this.db) : undefined;
    return {
      usage: [
        ...(await repository.listUsageBefore(this.db, actor.organisationId, today.day, SHOWN_DAYS - 1)),
        today,
      ],
      lastCheck: check ? summariseCheck(check) : null,
      damaged: await this.damaged(actor.organisationId),
      failedJobs: isOperator ? await this.core.jobs.failed(SHOWN_FAULTS) : [],
      isOperator,
    };
  }

  async retryJob(actor: Actor, id: string): Promise<void> {
    await this.operators.require(actor);
    if (!isId(id) || !(await this.core.jobs.retry(id)))
      throw new AppError('job_not_found', `There is no failed job with the id "${id}".`);
  }

  /** Records each organisation's storage use once a day. */
  async recordUsage(): Promise<void> {
    for (const id of await repository.organisationsWithoutUsage(
      this.db,
      new Date().toISOString().slice(0, 10),
    )) {
      await repository.insertUsage(this.db, id, await measureUsage(this.db, id));
    }
  }

  private async damaged(organisationId: string): Promise<StatusReport['damaged']> {
    const found: StatusReport['damaged'] = [];
    for (const damage of ['missing', 'corrupt'] as const) {
      for await (const copy of repository.damagedCopies(this.db, damage, organisationId)) {
        if (found.length === SHOWN_FAULTS) return found;
        found.push({ ...(await repository.describeDamagedCopy(this.db, copy)), damage });
      }
    }
    return found;
  }
}
