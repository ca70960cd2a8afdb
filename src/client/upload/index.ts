import type { Asset, UploadTarget } from '../api.ts';
import { toQueryString } from '../connection.ts';
import { StowageError } from '../errors.ts';
import { PartsStrategy, StoreOutOfReach } from './parts.ts';
import { SingleRequestStrategy } from './single-request.ts';
import { queryFor, type UploadCheckpoint, type UploadInput, type UploadStrategy } from './strategy.ts';
import { TusStrategy } from './tus.ts';

export interface UploadAttempt {
  signal?: AbortSignal;
  /** `loaded` can go down after a break. */
  onProgress?(progress: { loaded: number; total: number }): void;
  /** Called before each wait for another try. */
  onRetry?(error: StowageError): void;
  /** For how many seconds without progress to keep trying. 60 by default. */
  retryFor?: number;
}

/** A file up to this size is sent again as a whole after a break. */
const MAX_SINGLE_REQUEST = 8 * 2 ** 20;
/** Proxies refuse URLs of about 8 kB. Longer options go in the JSON body of a presigned upload. */
const MAX_QUERY_LENGTH = 6000;
const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 8000;

function isTransient(error: unknown): error is StowageError {
  if (!(error instanceof StowageError)) return false;
  const fromProxyOrStore = error.code === 'http_error' && error.status === 500;
  return (
    fromProxyOrStore ||
    ['offset_mismatch', 'connection_failed'].includes(error.code) ||
    [408, 502, 503, 504].includes(error.status)
  );
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal.addEventListener('abort', end);
  });
}

/** The upload of one file. Abort `send` to pause, and call it again to resume. */
export class Upload {
  readonly canResume: boolean;
  private strategy: UploadStrategy | undefined;
  /** Whether the strategy came from a checkpoint that the service has not confirmed yet. */
  private isUnconfirmed = false;

  constructor(private readonly input: UploadInput) {
    this.canResume = input.file.size > MAX_SINGLE_REQUEST;
  }

  /** Set once a resumable upload has begun. */
  get checkpoint(): UploadCheckpoint | undefined {
    return this.strategy?.checkpoint;
  }

  /** Makes `send` continue an earlier upload of the same bytes. If that has expired, `send` starts again. */
  resumeFrom({ method, key }: UploadCheckpoint): void {
    this.strategy = new (method === 'parts' ? PartsStrategy : TusStrategy)(this.input, key);
    this.isUnconfirmed = true;
  }

  async send({
    signal = new AbortController().signal,
    onProgress,
    onRetry,
    retryFor = 60,
  }: UploadAttempt = {}): Promise<Asset> {
    const total = this.input.file.size;
    let furthest = 0;
    let advancedAt = Date.now();
    let delay = FIRST_DELAY_MS;
    const track = (loaded: number): void => {
      this.isUnconfirmed = false;
      if (loaded > furthest) [furthest, advancedAt, delay] = [loaded, Date.now(), FIRST_DELAY_MS];
      onProgress?.({ loaded, total });
    };
    for (;;) {
      signal.throwIfAborted();
      try {
        this.strategy ??= await this.pickStrategy(signal);
        return await this.strategy.send({ signal, onProgress: track });
      } catch (error) {
        if (error instanceof StoreOutOfReach) {
          await this.discard();
          this.strategy = new TusStrategy(this.input);
          continue;
        }
        // The service no longer knows the upload, so the next call must start a new one.
        if (error instanceof StowageError && [404, 410].includes(error.status)) this.strategy = undefined;
        if (this.isUnconfirmed && !this.strategy) {
          this.isUnconfirmed = false;
          continue;
        }
        if (!isTransient(error)) throw error;
        await this.requireReadable();
        if (Date.now() - advancedAt >= retryFor * 1000) throw error;
        onRetry?.(error);
        await pause(delay, signal);
        delay = Math.min(delay * 2, LONGEST_DELAY_MS);
      }
    }
  }

  /** Drops what was sent. If the service cannot be told, the upload expires there by itself. */
  async discard(): Promise<void> {
    const { strategy } = this;
    // A small file may have arrived although its response was lost, so its Idempotency-Key must be kept.
    if (this.canResume) this.strategy = undefined;
    await strategy?.discard().catch(() => {});
  }

  private async pickStrategy(signal: AbortSignal): Promise<UploadStrategy> {
    const { api, options } = this.input;
    if (queryFor(this.input).length > MAX_QUERY_LENGTH) return new PartsStrategy(this.input);
    if (!this.canResume) return new SingleRequestStrategy(this.input);
    const { isDirect } = await api.call<UploadTarget>(
      'GET',
      `/api/uploads/limits${toQueryString({ bucket: options.bucket })}`,
      undefined,
      signal,
    );
    return new (isDirect ? PartsStrategy : TusStrategy)(this.input);
  }

  /** A file that was moved or changed fails just as a dropped connection does. */
  private async requireReadable(): Promise<void> {
    await this.input.file
      .slice(0, 1)
      .arrayBuffer()
      .catch(() => {
        throw new StowageError(
          0,
          'file_unreadable',
          'The file was moved or changed on this device. Add it again.',
        );
      });
  }
}
