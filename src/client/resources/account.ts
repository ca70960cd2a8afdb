import type { ApiKey, KeyScope, NewApiKey, NewS3Key, S3Key } from '../api.ts';
import type { Connection } from '../connection.ts';
import { encodePath, unwrapItems } from '../paths.ts';

/** The signed-in person's own account. It needs a session, so it works only on Stowage's own origin. */
export class Account {
  constructor(private readonly api: Connection) {}

  signIn(credentials: { email: string; password: string }): Promise<void> {
    return this.api.call('POST', '/api/session', credentials);
  }

  update(changes: { name: string }): Promise<void> {
    return this.api.call('PATCH', '/api/account', changes);
  }

  changePassword(passwords: { currentPassword: string; password: string }): Promise<void> {
    return this.api.call('POST', '/api/account/password', passwords);
  }
}

/** Needs a session, like `Account`. */
export class ApiKeys {
  constructor(private readonly api: Connection) {}

  list(): Promise<ApiKey[]> {
    return unwrapItems(this.api.call('GET', '/api/keys'));
  }

  create(fields: { name: string; scope?: KeyScope }): Promise<NewApiKey> {
    return this.api.call('POST', '/api/keys', fields);
  }

  revoke(id: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/keys/${id}`);
  }
}

/** Needs a session, like `Account`. An API key can manage an app's S3 keys through `apps`. */
export class S3Keys {
  constructor(private readonly api: Connection) {}

  list(): Promise<S3Key[]> {
    return unwrapItems(this.api.call('GET', '/api/s3-keys'));
  }

  create(fields: { name: string }): Promise<NewS3Key> {
    return this.api.call('POST', '/api/s3-keys', fields);
  }

  revoke(id: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/s3-keys/${id}`);
  }
}
