import type { App, AppFields, NewApp, NewS3Key, S3Key } from '../api.ts';
import type { Connection } from '../connection.ts';
import { encodePath, unwrapItems } from '../paths.ts';

export class Apps {
  constructor(private readonly api: Connection) {}

  list(): Promise<App[]> {
    return unwrapItems(this.api.call('GET', '/api/apps'));
  }

  get(id: string): Promise<App> {
    return this.api.call('GET', encodePath`/api/apps/${id}`);
  }

  create(fields: AppFields): Promise<NewApp> {
    return this.api.call('POST', '/api/apps', fields);
  }

  update(id: string, changes: Partial<AppFields>): Promise<App> {
    return this.api.call('PATCH', encodePath`/api/apps/${id}`, changes);
  }

  delete(id: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/apps/${id}`);
  }

  /** With `grace`, the old secret works for that many more seconds. */
  rotateSecret(id: string, options: { grace?: number } = {}): Promise<NewApp> {
    return this.api.call('POST', encodePath`/api/apps/${id}/secret`, options);
  }

  s3Keys(id: string): Promise<S3Key[]> {
    return unwrapItems(this.api.call('GET', encodePath`/api/apps/${id}/s3-keys`));
  }

  createS3Key(id: string, fields: { name: string }): Promise<NewS3Key> {
    return this.api.call('POST', encodePath`/api/apps/${id}/s3-keys`, fields);
  }

  revokeS3Key(id: string, keyId: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/apps/${id}/s3-keys/${keyId}`);
  }
}
