import type { Asset, UrlUpload } from '../api.ts';
import type { Connection } from '../connection.ts';
import { type Attempt, newIdempotencyKey, type UploadStrategy } from './strategy.ts';

/** Has the service fetch the file. The Idempotency-Key keeps a repeat from making a second asset. */
export class UrlStrategy implements UploadStrategy {
  private readonly idempotencyKey = newIdempotencyKey();

  constructor(
    private readonly api: Connection,
    private readonly request: UrlUpload,
  ) {}

  send({ signal }: Attempt): Promise<Asset> {
    const headers = { 'idempotency-key': this.idempotencyKey };
    return this.api.call('POST', '/api/uploads/url', this.request, signal, headers);
  }

  async discard(): Promise<void> {}
}
