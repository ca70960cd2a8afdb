import type { OriginCheck, StatusReport, StoreInfo } from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';
import { encodePath } from '../paths.ts';

/** The state of the service, and its API reference. */
export class System {
  constructor(private readonly api: Connection) {}

  health(): Promise<{ status: 'ok' }> {
    return this.api.call('GET', '/health');
  }

  status(): Promise<StatusReport> {
    return this.api.call('GET', '/api/status');
  }

  /** The organisation's store. */
  store(): Promise<StoreInfo> {
    return this.api.call('GET', '/api/storage/driver');
  }

  retryJob(id: string): Promise<void> {
    return this.api.call('POST', encodePath`/api/jobs/${id}/retry`);
  }

  openApi(): Promise<Record<string, unknown>> {
    return this.api.call('GET', '/api/openapi.json');
  }

  /** Whether this page's origin is in `ALLOWED_ORIGINS`. It sends no credentials, so that any page gets a response. */
  checkOrigin(): Promise<OriginCheck> {
    return this.api.json({ method: 'GET', path: '/api/origin', isAnonymous: true });
  }

  /** In Prometheus's text format. */
  async metrics(): Promise<string> {
    return (await this.api.send({ method: 'GET', path: '/metrics' })).text;
  }

  /** The API reference as HTML. */
  async reference(query: { q?: string } = {}): Promise<string> {
    return (await this.api.download({ method: 'GET', path: `/api/docs${toQueryString(query)}` })).text();
  }
}
