import { randomBytes } from 'node:crypto';
import type { Page } from '../../shared/api/page.ts';
import type { Actor } from '../_core/auth/index.ts';
import { lockOrganisation, note, type Queries, type Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId, newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { type PageRequest, pageById } from '../_core/input/paging.ts';
import type { FileUrls } from '../delivery/index.ts';
import { Deliveries } from './deliveries.ts';
import { EventPublisher } from './events.ts';
import { checkUrl } from './guard.ts';
import type { WebhookRow } from './repository.ts';
import * as repository from './repository.ts';
import type { NewWebhook, Webhook, WebhookDelivery, WebhookEventType, WebhookFields } from './schemas.ts';

const MAX_WEBHOOKS = 50;

function present({ id, url, events, createdAt }: WebhookRow): Webhook {
  return { id, url, events: events as WebhookEventType[], createdAt: createdAt.toISOString() };
}

export class Webhooks {
  readonly deliveries: Deliveries;
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'config' | 'database' | 'images' | 'jobs' | 'journal'>,
    urls: FileUrls,
  ) {
    this.db = core.database.queries;
    this.deliveries = new Deliveries(core);
    const events = new EventPublisher(core, urls, this.deliveries);
    core.journal.record((trx, entries) => events.publish(trx, entries));
  }

  async list(actor: Actor): Promise<Webhook[]> {
    return (await repository.listWebhooks(this.db, actor.organisationId)).map(present);
  }

  async get(actor: Actor, id: string): Promise<Webhook> {
    return present(await this.require(this.db, actor, id));
  }

  /** Creates a webhook. Its secret is returned only this once. */
  async create(actor: Actor, fields: WebhookFields): Promise<NewWebhook> {
    const { organisationId } = actor;
    const secret = `whsec_${randomBytes(32).toString('base64')}`;
    const webhook = await this.change(actor, 'webhook.created', async (trx) => {
      if ((await repository.listWebhooks(trx, organisationId)).length >= MAX_WEBHOOKS)
        throw new AppError('too_many_webhooks', `An organisation can have ${MAX_WEBHOOKS} webhooks.`);
      return this.save(trx, {
        events: [],
        ...fields,
        id: newId(),
        organisationId,
        secret,
        createdAt: new Date(),
      });
    });
    return { ...webhook, secret };
  }

  update(actor: Actor, id: string, changes: Partial<WebhookFields>): Promise<Webhook> {
    return this.change(actor, 'webhook.updated', async (trx) =>
      this.save(trx, { ...(await this.require(trx, actor, id)), ...changes }),
    );
  }

  async delete(actor: Actor, id: string): Promise<Webhook> {
    // A month of deliveries is too many to delete in the transaction that deletes the webhook.
    await repository.clearLog(this.db, (await this.require(this.db, actor, id)).id);
    return this.change(actor, 'webhook.deleted', async (trx) => {
      const row = await this.require(trx, actor, id);
      await repository.deleteWebhook(trx, id);
      return row;
    });
  }

  async listDeliveries(actor: Actor, id: string, request: PageRequest): Promise<Page<WebhookDelivery>> {
    await this.require(this.db, actor, id);
    const page = await pageById(request, (limit, below) =>
      repository.listDeliveries(this.db, id, limit, below),
    );
    const items = page.items.map(({ id, type, state, attempts, status, error, createdAt, attemptedAt }) => ({
      id,
      type,
      state,
      attempts,
      status,
      error,
      createdAt: createdAt.toISOString(),
      attemptedAt: attemptedAt?.toISOString() ?? null,
    }));
    return { ...page, items };
  }

  retry(actor: Actor, id: string, deliveryId: string): Promise<void> {
    return this.core.database.transact(async (trx) => {
      await this.require(trx, actor, id);
      if (!isId(deliveryId) || (await repository.findDelivery(trx, deliveryId))?.webhookId !== id)
        throw new AppError('delivery_not_found', `The webhook has no delivery with the id "${deliveryId}".`);
      await this.deliveries.sendAgain(trx, deliveryId);
    });
  }

  private async save(trx: Transaction, given: WebhookRow): Promise<WebhookRow> {
    const row = {
      ...given,
      url: checkUrl(given.url, this.core.config.allowsPrivateWebhooks).href,
      events: [...new Set(given.events)],
    };
    await repository.saveWebhook(trx, row);
    return row;
  }

  private async require(db: Queries, actor: Actor, id: string): Promise<WebhookRow> {
    const row = (await repository.listWebhooks(db, actor.organisationId)).find(
      (webhook) => webhook.id === id,
    );
    if (!row) throw new AppError('webhook_not_found', `There is no webhook with the id "${id}".`);
    return row;
  }

  private change(
    actor: Actor,
    action: string,
    work: (trx: Transaction) => Promise<WebhookRow>,
  ): Promise<Webhook> {
    const { organisationId } = actor;
    return this.core.database.transact(async (trx) => {
      await lockOrganisation(trx, organisationId);
      const row = await work(trx);
      // Only the origin is recorded, because the path may contain a secret and the audit log cannot be
      // edited.
      note(trx, { organisationId, action, targetId: row.id, target: new URL(row.url).origin });
      return present(row);
    }, actor);
  }
}
