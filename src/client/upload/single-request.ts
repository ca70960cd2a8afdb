import type { Asset } from '../api.ts';
import { type Attempt, queryFor, type UploadInput, type UploadStrategy } from './strategy.ts';

/** One request. Its Idempotency-Key keeps a repeat from making a second asset. */
export class SingleRequestStrategy implements UploadStrategy {
  private readonly idempotencyKey = crypto.getRandomValues(new Uint32Array(4)).join('-');

  constructor(private readonly input: UploadInput) {}

  async send(attempt: Attempt): Promise<Asset> {
    const { api, file } = this.input;
    const headers = { 'content-type': 'application/octet-stream', 'idempotency-key': this.idempotencyKey };
    return JSON.parse(
      (
        await api.send({
          method: 'POST',
          path: `/api/uploads${queryFor(this.input)}`,
          headers,
          body: file,
          ...attempt,
        })
      ).text,
    );
  }

  async discard(): Promise<void> {}
}
