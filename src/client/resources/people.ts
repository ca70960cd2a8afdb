import type { Page } from '../../shared/api/page.ts';
import type { Invitation, NewInvitation, Role, SignedUrl, User, UserQuery } from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';
import { encodePath, unwrapItems } from '../paths.ts';

export class Users {
  constructor(private readonly api: Connection) {}

  list(query: UserQuery = {}): Promise<Page<User>> {
    return this.api.call('GET', `/api/users${toQueryString(query)}`);
  }

  get(idOrEmail: string): Promise<User> {
    return this.api.call('GET', encodePath`/api/users/${idOrEmail}`);
  }

  update(
    id: string,
    changes: { name?: string; role?: Role; isLocked?: boolean; plan?: string; planEndsAt?: string | null },
  ): Promise<User> {
    return this.api.call('PATCH', encodePath`/api/users/${id}`, changes);
  }

  /** Removes the account and its files. */
  delete(id: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/users/${id}`);
  }

  /** Makes a link that sets a new password. */
  createPasswordReset(id: string): Promise<SignedUrl> {
    return this.api.call('POST', encodePath`/api/users/${id}/password-reset`);
  }
}

export class Invitations {
  constructor(private readonly api: Connection) {}

  list(): Promise<Invitation[]> {
    return unwrapItems(this.api.call('GET', '/api/invitations'));
  }

  create(fields: { email?: string; role?: Role; plan?: string } = {}): Promise<NewInvitation> {
    return this.api.call('POST', '/api/invitations', fields);
  }

  revoke(id: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/invitations/${id}`);
  }
}
