import { transfer } from '../transfer.ts';
import type { Asset, UploadOptions } from '../types.ts';
import { type Attempt, queryFor, type Way } from './way.ts';

/** One request. Its Idempotency-Key keeps a repeat from making a second asset. */
export class WholeWay implements Way {
  private readonly idempotencyKey = crypto.getRandomValues(new Uint32Array(4)).join('-');

  constructor(
    private readonly file: File,
    private readonly options: UploadOptions,
  ) {}

  async send(attempt: Attempt): Promise<Asset> {
    const url = `/api/uploads?${queryFor(this.file, this.options)}`;
    const headers = { 'content-type': 'application/octet-stream', 'idempotency-key': this.idempotencyKey };
    return JSON.parse((await transfer({ method: 'POST', url, headers, body: this.file, ...attempt })).text);
  }

  async discard(): Promise<void> {}
}
