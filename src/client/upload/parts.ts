import type { ArrivedParts, Asset, PresignedParts } from '../api.ts';
import { isMisconfiguration } from '../connection-failures.ts';
import { StowageError } from '../errors.ts';
import { DirectUploads } from '../resources/direct-uploads.ts';
import type { Attempt, UploadCheckpoint, UploadInput, UploadStrategy } from './strategy.ts';

const AT_ONCE = 3;
const BLOCKED_AFTER_TRIES = 2;

/** The service responds but the store never has. Either its CORS rule is missing, or browsers cannot reach it. */
export class StoreOutOfReach extends Error {}

/** Uploads straight to the store, several parts at a time. */
export class PartsStrategy implements UploadStrategy {
  private readonly direct: DirectUploads;
  /** Why each try failed before the store had taken a byte. */
  private readonly failures: StowageError[] = [];

  constructor(
    private readonly input: UploadInput,
    private key?: string,
  ) {
    this.direct = new DirectUploads(input.api);
  }

  get checkpoint(): UploadCheckpoint | undefined {
    return this.key ? { method: 'parts', key: this.key } : undefined;
  }

  async send(attempt: Attempt): Promise<Asset> {
    const { file, filename, options } = this.input;
    this.key ??= (await this.direct.presign({ ...options, filename, size: file.size, multipart: true })).key;
    const arrived = await this.direct.parts(this.key, attempt.signal);
    if (arrived.state === 'open') {
      if (arrived.parts.length === 0 && this.failures.length >= BLOCKED_AFTER_TRIES)
        throw new StoreOutOfReach(this.failures.at(-1)?.message);
      await this.sendMissing(arrived, attempt);
    }
    return this.direct.complete(arrived.key, { signal: attempt.signal });
  }

  async discard(): Promise<void> {
    if (this.key) await this.direct.abort(this.key);
  }

  private async sendMissing(
    { key, partSize, parts }: ArrivedParts,
    { signal: outer, onProgress }: Attempt,
  ): Promise<void> {
    const sent = new Map(parts.map((part) => [part.number, part.size]));
    const missing = Array.from(
      { length: Math.ceil(this.input.file.size / partSize) },
      (_, index) => index + 1,
    ).filter((number) => !sent.has(number));
    const report = (): void => onProgress([...sent.values()].reduce((sum, size) => sum + size, 0));
    const siblings = new AbortController();
    const signal = AbortSignal.any([outer, siblings.signal]);

    const sendInTurn = async (): Promise<void> => {
      for (let number = missing.shift(); number !== undefined; number = missing.shift()) {
        const part = number;
        // Each URL is requested just before its use, so that it cannot expire in the queue.
        const fresh = (await this.direct.urls(key, [part], signal)) as PresignedParts;
        const body = this.input.file.slice((part - 1) * partSize, part * partSize);
        const track = (bytes: number): void => {
          sent.set(part, bytes);
          report();
        };
        await this.direct.put({ url: fresh.parts[0]?.url ?? '' }, body, { signal, onProgress: track });
      }
    };
    report();
    await Promise.all(Array.from({ length: AT_ONCE }, sendInTurn)).catch((error) => {
      siblings.abort();
      if (error instanceof StowageError && error.status === 0 && ![...sent.values()].some(Boolean))
        this.failures.push(error);
      // Waiting does not repair this, but the service can take the file instead.
      if (error instanceof StowageError && isMisconfiguration(error))
        throw new StoreOutOfReach(error.message);
      throw error;
    });
  }
}
