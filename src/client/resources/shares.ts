import type { Page } from '../../shared/api/page.ts';
import type { NewShare, Share, ShareQuery } from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';

/** Links for people without an account. `assets.share` makes one for a single file. */
export class Shares {
  constructor(private readonly api: Connection) {}

  /** Shares a `folder`, or the files with these `ids`. */
  create(request: NewShare): Promise<Share> {
    return this.api.call('POST', '/api/shares', request);
  }

  list(query: ShareQuery = {}): Promise<Page<Share>> {
    return this.api.call('GET', `/api/shares${toQueryString(query)}`);
  }

  revoke(id: string): Promise<void> {
    return this.api.call('DELETE', `/api/shares/${encodeURIComponent(id)}`);
  }
}
