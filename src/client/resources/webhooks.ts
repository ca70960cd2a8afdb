import type { Page } from '../../shared/api/page.ts';
import type { NewWebhook, Webhook, WebhookDelivery, WebhookFields } from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';
import { encodePath, type PageQuery, unwrapItems } from '../paths.ts';

export class Webhooks {
  constructor(private readonly api: Connection) {}

  list(): Promise<Webhook[]> {
    return unwrapItems(this.api.call('GET', '/api/webhooks'));
  }

  get(id: string): Promise<Webhook> {
    return this.api.call('GET', encodePath`/api/webhooks/${id}`);
  }

  create(fields: WebhookFields): Promise<NewWebhook> {
    return this.api.call('POST', '/api/webhooks', fields);
  }

  update(id: string, changes: Partial<WebhookFields>): Promise<Webhook> {
    return this.api.call('PATCH', encodePath`/api/webhooks/${id}`, changes);
  }

  delete(id: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/webhooks/${id}`);
  }

  deliveries(id: string, query: PageQuery = {}): Promise<Page<WebhookDelivery>> {
    return this.api.call('GET', encodePath`/api/webhooks/${id}/deliveries` + toQueryString(query));
  }

  retryDelivery(id: string, deliveryId: string): Promise<void> {
    return this.api.call('POST', encodePath`/api/webhooks/${id}/deliveries/${deliveryId}/retry`);
  }
}
