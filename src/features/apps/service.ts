import { normalizeText } from '../../shared/lib/unicode.ts';
import type { Actor } from '../_core/auth/index.ts';
import type { Scope } from '../_core/auth/schemas.ts';
import { lockOrganisation, note, type Queries, type Transaction } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { newId, newToken, sha256Hex } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { listReachableBuckets } from '../assets/index.ts';
import { DEFAULT_PLAN, type Plans } from '../plans/index.ts';
import * as repository from './repository.ts';
import type { App, NewApp } from './schemas.ts';

export interface AppFields {
  name: string;
  scopes: Scope[];
  buckets: string[] | null;
  plan: string;
}

const MAX_APPS = 200;

/** A secret has 256 random bits, so a fast hash is enough to store it. */
function newSecret(): string {
  return `sts_${newToken(32)}`;
}

export class Apps {
  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly plans: Plans,
  ) {}

  async list(actor: Actor, db: Queries = this.core.database.queries): Promise<App[]> {
    const buckets = await listReachableBuckets(db, actor);
    return (await repository.listApps(db, actor.organisationId)).map(
      ({ userId, name, scopes, bucketIds, plan, createdAt }) => ({
        id: userId,
        name,
        clientId: userId,
        scopes,
        buckets: bucketIds && buckets.filter(({ id }) => bucketIds.includes(id)).map((bucket) => bucket.name),
        plan,
        createdAt: createdAt.toISOString(),
      }),
    );
  }

  async get(actor: Actor, id: string, db?: Queries): Promise<App> {
    const app = (await this.list(actor, db)).find((candidate) => candidate.id === id);
    if (!app) throw new AppError('app_not_found', `There is no app with the id "${id}".`);
    return app;
  }

  /** Creates an app. Its secret is returned only this once. */
  async create(actor: Actor, fields: Pick<AppFields, 'name'> & Partial<AppFields>): Promise<NewApp> {
    const [id, clientSecret] = [newId(), newSecret()];
    const app = await this.change(actor, 'app.created', async (trx) => {
      if ((await this.list(actor, trx)).length >= MAX_APPS)
        throw new AppError('too_many_apps', `An organisation can have ${MAX_APPS} apps.`);
      await repository.insertApp(trx, id, actor.organisationId, sha256Hex(clientSecret));
      return this.save(trx, actor, id, {
        scopes: ['read', 'write'],
        buckets: null,
        plan: DEFAULT_PLAN,
        ...fields,
      });
    });
    return { ...app, clientSecret };
  }

  update(actor: Actor, id: string, changes: Partial<AppFields>): Promise<App> {
    return this.change(actor, 'app.updated', async (trx) =>
      this.save(trx, actor, id, { ...(await this.get(actor, id, trx)), ...changes }),
    );
  }

  /** The old secret, and the tokens that came from it, go on working for `graceSeconds`. */
  async rotate(actor: Actor, id: string, graceSeconds: number): Promise<NewApp> {
    const clientSecret = newSecret();
    const app = await this.change(actor, 'app.rotated', async (trx) => {
      const found = await this.get(actor, id, trx);
      await repository.updateApp(trx, id, {
        secretSha256: sha256Hex(clientSecret),
        formerSha256: graceSeconds > 0 ? (await repository.findApp(trx, id))?.secretSha256 : null,
        formerUntil: new Date(Date.now() + graceSeconds * 1000),
      });
      return found;
    });
    return { ...app, clientSecret };
  }

  delete(actor: Actor, id: string): Promise<App> {
    return this.change(actor, 'app.deleted', async (trx) => {
      const app = await this.get(actor, id, trx);
      await repository.deleteApp(trx, id);
      // The account that remains must not keep its plan from being deleted.
      await repository.updateAppAccount(trx, id, { plan: DEFAULT_PLAN });
      return app;
    });
  }

  private async save(
    trx: Transaction,
    actor: Actor,
    id: string,
    { name, scopes, buckets, plan }: AppFields,
  ): Promise<App> {
    const all = await listReachableBuckets(trx, actor);
    const bucketIds = buckets?.map((wanted) => {
      const bucket = all.find((candidate) => [candidate.id, candidate.name].includes(normalizeText(wanted)));
      if (!bucket) throw invalidField('buckets', `There is no bucket named "${wanted}".`, 'bucket_not_found');
      return bucket.id;
    });
    await this.plans.require(trx, actor.organisationId, plan);
    await repository.updateAppAccount(trx, id, { name: parseLine('name', name, { max: 100 }), plan });
    await repository.updateApp(trx, id, {
      scopes: JSON.stringify([...new Set(scopes)]),
      bucketIds: bucketIds ? JSON.stringify([...new Set(bucketIds)]) : null,
    });
    return this.get(actor, id, trx);
  }

  private change(actor: Actor, action: string, work: (trx: Transaction) => Promise<App>): Promise<App> {
    const { organisationId } = actor;
    return this.core.database.transact(async (trx) => {
      await lockOrganisation(trx, organisationId);
      const app = await work(trx);
      note(trx, {
        organisationId,
        action,
        targetId: app.id,
        target: app.name,
        details: { scopes: app.scopes, buckets: app.buckets, plan: app.plan },
      });
      return app;
    }, actor);
  }
}
