import { pluralise } from '../../shared/lib/text.ts';
import type { Actor } from '../_core/auth/index.ts';
import type { SweepOptions } from '../_core/blobs/index.ts';
import { lockOrganisation, note, type Queries, type Transaction } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { Allowance, ratesFor } from './allowance.ts';
import * as repository from './repository.ts';
import { DEFAULT_PLAN, SHIPPED_PLANS, UNLIMITED } from './rules.ts';
import type { AccountUsage, Plan, PlanRules } from './schemas.ts';
import { countFiles, measureSpace, type Space } from './usage-repository.ts';

const NAME = /^[\w-]{1,64}$/;
const MAX_PLANS = 200;

function findRefusal({ planEndsAt }: Actor, { name, mayUpload }: Plan): AppError | undefined {
  if (planEndsAt && planEndsAt <= new Date())
    return new AppError(
      'plan_ended',
      `Your plan "${name}" ended on ${planEndsAt.toISOString().slice(0, 10)}. Your files stay readable. Renew it to upload again.`,
    );
  if (!mayUpload)
    return new AppError(
      'uploads_not_in_plan',
      `Your plan "${name}" does not include uploads. Change to another plan to upload files.`,
    );
  return undefined;
}

export class Plans {
  private readonly db: Queries;

  constructor(private readonly core: Pick<Core, 'database' | 'log'>) {
    this.db = core.database.queries;
  }

  async list(organisationId: string, db: Queries = this.db): Promise<Plan[]> {
    const own = await repository.listCustomPlans(db, organisationId);
    return [...new Map([...SHIPPED_PLANS, ...own])].map(([name, rules]) => ({
      name,
      ...rules,
      source: SHIPPED_PLANS.has(name) ? (own.has(name) ? 'changed' : 'shipped') : 'added',
    }));
  }

  /** Finds the plan that a request's `plan` field names, or throws an error about that field. */
  async require(db: Queries, organisationId: string, name: string): Promise<Plan> {
    if (name === DEFAULT_PLAN) return { name, ...UNLIMITED, source: 'shipped' };
    const all = await this.list(organisationId, db);
    const plan = all.find((candidate) => candidate.name === name);
    if (!plan)
      throw invalidField(
        'plan',
        `There is no plan "${name}". The plans are: ${all.map((known) => known.name).join(', ')}.`,
        'unknown_plan',
      );
    return plan;
  }

  async get({ organisationId }: Actor, name: string, db: Queries = this.db): Promise<Plan> {
    const plan = (await this.list(organisationId, db)).find((candidate) => candidate.name === name);
    if (!plan) throw new AppError('plan_not_found', `There is no plan "${name}".`);
    return plan;
  }

  /** The actor's plan. Throws if it allows no upload now. */
  async forUpload(actor: Actor): Promise<Plan> {
    const plan = await this.require(this.db, actor.organisationId, actor.plan);
    const refusal = findRefusal(actor, plan);
    if (refusal) throw refusal;
    return plan;
  }

  allowance(actor: Actor, plan: Plan): Allowance {
    return new Allowance(this.core, actor, plan);
  }

  /**
   * Returns the parts of `usage` that are cheap to get, because they need no sum over the account's
   * files.
   */
  async standing(actor: Actor): Promise<Omit<AccountUsage, 'files' | keyof Space>> {
    const plan = await this.require(this.db, actor.organisationId, actor.plan);
    const left = await Promise.all(
      ratesFor(this.core.database, actor, plan).map(({ throttle, subject }) => throttle.remaining(subject)),
    );
    return {
      plan,
      planEndsAt: actor.planEndsAt?.toISOString() ?? null,
      refusal: findRefusal(actor, plan)?.message ?? null,
      uploadsLeft: left.length > 0 ? Math.min(...left) : null,
    };
  }

  space(actor: Actor): Promise<Space> {
    return measureSpace(this.db, actor);
  }

  async usage(actor: Actor): Promise<AccountUsage> {
    return {
      ...(await this.standing(actor)),
      files: await countFiles(this.db, actor),
      ...(await this.space(actor)),
    };
  }

  create(actor: Actor, name: string, rules: Partial<PlanRules>): Promise<Plan> {
    return this.change(actor, name, 'plan.created', async (trx) => {
      const all = await this.list(actor.organisationId, trx);
      if (all.some((plan) => plan.name === name))
        throw new AppError('plan_exists', `There is already a plan "${name}".`, {
          details: { field: 'name' },
        });
      if (all.length >= MAX_PLANS)
        throw new AppError('too_many_plans', `An organisation can have ${MAX_PLANS} plans.`);
      await repository.savePlan(trx, actor.organisationId, name, { ...UNLIMITED, ...rules });
      return this.get(actor, name, trx);
    });
  }

  /** Changes a plan. Rules that are left out keep their values. */
  update(actor: Actor, name: string, changes: Partial<PlanRules>): Promise<Plan> {
    return this.change(actor, name, 'plan.updated', async (trx) => {
      const { name: _, source: __, ...present } = await this.get(actor, name, trx);
      await repository.savePlan(trx, actor.organisationId, name, { ...present, ...changes });
      return this.get(actor, name, trx);
    });
  }

  /** Resets a built-in plan to its default rules, or deletes a custom plan that nobody has. */
  reset(actor: Actor, name: string): Promise<void> {
    return this.change(actor, name, 'plan.deleted', async (trx) => {
      const { source } = await this.get(actor, name, trx);
      const holders =
        source === 'added' ? await repository.countPlanUsers(trx, actor.organisationId, name) : 0;
      if (holders > 0)
        throw new AppError(
          'plan_in_use',
          `"${name}" is the plan of ${pluralise(holders, 'account')}, so it cannot be removed.`,
        );
      await repository.deletePlan(trx, actor.organisationId, name);
    });
  }

  async sweep({ dryRun }: SweepOptions): Promise<void> {
    if (!dryRun) await repository.deleteExpiredReservations(this.db);
  }

  private change<T>(
    actor: Actor,
    name: string,
    action: string,
    work: (trx: Transaction) => Promise<T>,
  ): Promise<T> {
    if (!NAME.test(name))
      throw invalidField('name', "A plan's name is 1 to 64 letters, digits, underscores or hyphens.");
    if (name === DEFAULT_PLAN)
      throw new AppError('plan_fixed', `"${name}" never has limits. Add another plan instead.`, {
        details: { field: 'name' },
      });
    return this.core.database.transact(async (trx) => {
      await lockOrganisation(trx, actor.organisationId);
      note(trx, { organisationId: actor.organisationId, action, targetId: null, target: name });
      return work(trx);
    }, actor);
  }
}
