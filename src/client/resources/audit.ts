import type { Page } from '../../shared/api/page.ts';
import type { AuditEvent, AuditQuery } from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';

export class Audit {
  constructor(private readonly api: Connection) {}

  list(query: AuditQuery = {}): Promise<Page<AuditEvent>> {
    return this.api.call('GET', `/api/audit${toQueryString(query)}`);
  }
}
