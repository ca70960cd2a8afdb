import { transfer } from './transfer.ts';
import type { Asset, UploadOptions } from './types.ts';

export interface Attempt {
  signal: AbortSignal;
  onProgress(sent: number): void;
}

function randomKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

/** One file on its way. `send` may be called again after a failure, and never makes a second asset. */
export class Upload {
  private readonly idempotencyKey = randomKey();

  constructor(
    private readonly file: File,
    private readonly options: UploadOptions = {},
  ) {}

  async send(attempt: Attempt): Promise<Asset> {
    const query = new URLSearchParams({ filename: this.file.name });
    for (const [name, value] of Object.entries(this.options))
      if (value !== undefined) query.set(name, String(value));
    const headers = { 'content-type': 'application/octet-stream', 'idempotency-key': this.idempotencyKey };
    return JSON.parse(
      await transfer({ method: 'POST', url: `/api/uploads?${query}`, headers, body: this.file, ...attempt }),
    );
  }
}
