import { lookup } from 'node:dns/promises';
import type { SweepOptions } from '../_core/blobs/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { errorMessage } from '../_core/errors.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import type { Enqueue } from '../_core/jobs/index.ts';
import { addressesFor } from './guard.ts';
import * as repository from './repository.ts';
import { send } from './request.ts';
import type { WebhookEvent } from './schemas.ts';

/** The delay between attempts doubles from a second to an hour, so this many attempts span about a day. */
const MAX_ATTEMPTS = 36;
const KEPT_MS = 30 * 86_400_000;

/** Queues events in the transaction that causes them, and sends each until its receiver takes it. */
export class Deliveries {
  private readonly enqueue: Enqueue<{ id: string }>;

  constructor(private readonly core: Pick<Core, 'config' | 'database' | 'jobs'>) {
    this.enqueue = core.jobs.define<{ id: string }>({
      name: 'send-webhook',
      retries: MAX_ATTEMPTS + 10,
      maxDelay: 3600,
      concurrency: 16,
      run: ({ id }) => this.attempt(id),
    });
  }

  async queue(
    trx: Transaction,
    webhooks: repository.WebhookRow[],
    { type, data }: Omit<WebhookEvent, 'timestamp'>,
  ): Promise<void> {
    const createdAt = new Date();
    const body = JSON.stringify({ type, timestamp: createdAt.toISOString(), data });
    for (const { id: webhookId, organisationId } of webhooks) {
      const id = newId();
      await repository.insertDelivery(trx, {
        id,
        organisationId,
        webhookId,
        type,
        body,
        state: 'pending',
        attempts: 0,
        createdAt,
      });
      await this.enqueue(trx, { id });
    }
  }

  async sendAgain(trx: Transaction, id: string): Promise<void> {
    await repository.updateDelivery(trx, id, { state: 'pending', attempts: 0 });
    await this.enqueue(trx, { id });
  }

  async sweep({ dryRun }: SweepOptions): Promise<void> {
    if (!dryRun)
      await repository.deleteDeliveries(this.core.database.queries, new Date(Date.now() - KEPT_MS));
  }

  private async attempt(id: string): Promise<void> {
    const { database, config } = this.core;
    const delivery = await repository.findDelivery(database.queries, id);
    if (delivery?.state !== 'pending') return;
    const url = new URL(delivery.url);
    const outcome = await addressesFor(url, config.allowsPrivateWebhooks, (host) =>
      lookup(host, { all: true, order: 'ipv4first' }),
    )
      .then((addresses) => send(url, addresses, delivery))
      .then(
        (status) => ({
          status,
          error: status >= 200 && status < 300 ? null : `The receiver answered ${status}.`,
        }),
        (error) => ({ status: null, error: errorMessage(error) }),
      );
    const attempts = delivery.attempts + 1;
    const state = outcome.error === null ? 'delivered' : attempts >= MAX_ATTEMPTS ? 'failed' : 'pending';
    await repository.updateDelivery(database.queries, id, {
      ...outcome,
      state,
      attempts,
      attemptedAt: new Date(),
    });
    // Operators can read a job's error, so the real reason is kept only in the organisation's delivery log.
    if (state === 'pending') throw new Error('A webhook was not taken');
  }
}
