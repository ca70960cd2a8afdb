import type { Bucket, BucketRules } from '../api.ts';
import type { Connection } from '../connection.ts';
import { encodePath, unwrapItems } from '../paths.ts';

export class Buckets {
  constructor(private readonly api: Connection) {}

  list(): Promise<Bucket[]> {
    return unwrapItems(this.api.call('GET', '/api/buckets'));
  }

  get(name: string): Promise<Bucket> {
    return this.api.call('GET', encodePath`/api/buckets/${name}`);
  }

  create(fields: { name: string } & Partial<BucketRules>): Promise<Bucket> {
    return this.api.call('POST', '/api/buckets', fields);
  }

  update(name: string, changes: Partial<BucketRules>): Promise<Bucket> {
    return this.api.call('PATCH', encodePath`/api/buckets/${name}`, changes);
  }

  delete(name: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/buckets/${name}`);
  }
}
