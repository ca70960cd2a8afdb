import type { Asset } from '../api.ts';
import {
  type Attempt,
  newIdempotencyKey,
  queryFor,
  type UploadInput,
  type UploadStrategy,
} from './strategy.ts';

/** One request. Its Idempotency-Key keeps a repeat from making a second asset. */
export class SingleRequestStrategy implements UploadStrategy {
  private readonly idempotencyKey = newIdempotencyKey();

  constructor(private readonly input: UploadInput) {}

  send(attempt: Attempt): Promise<Asset> {
    const { api, file, filename, options } = this.input;
    return api.json({
      method: 'POST',
      path: `/api/uploads${queryFor({ ...options, filename })}`,
      headers: { 'content-type': 'application/octet-stream', 'idempotency-key': this.idempotencyKey },
      body: file,
      ...attempt,
    });
  }

  async discard(): Promise<void> {}
}
