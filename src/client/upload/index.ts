import type { Asset, UploadOptions, UploadTarget } from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';
import { StowageError } from '../errors.ts';
import { ChunkReader } from './chunk-reader.ts';
import { PartsStrategy, StoreOutOfReach } from './parts.ts';
import { isTransient, pause } from './retries.ts';
import { SingleRequestStrategy } from './single-request.ts';
import type { Source } from './source.ts';
import { fitsInQuery, type UploadCheckpoint, type UploadInput, type UploadStrategy } from './strategy.ts';
import { StreamStrategy } from './stream.ts';
import { openWebStream } from './streams.ts';
import { TusStrategy } from './tus.ts';
import { UrlStrategy } from './url.ts';

export interface UploadAttempt {
  signal?: AbortSignal;
  /** `loaded` can go down after a break. `total` is 0 for as long as the size is unknown. */
  onProgress?(progress: { loaded: number; total: number }): void;
  /** Called before each wait for another try. */
  onRetry?(error: StowageError): void;
  /** For how many seconds without progress to keep trying. 60 by default. */
  retryFor?: number;
}

/** A file up to this size is sent again as a whole after a break. */
const MAX_SINGLE_REQUEST = 8 * 2 ** 20;
const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 8000;

/** Uploads by tus. Only a stream's strategy can send options that are too long for a URL. */
function throughService(input: UploadInput): UploadStrategy {
  if (fitsInQuery(input)) return new TusStrategy(input);
  return new StreamStrategy(input, new ChunkReader(openWebStream(input.file.stream())));
}

/** The upload of one file. Abort `send` to pause, and call it again to resume. */
export class Upload {
  readonly canResume: boolean;
  private strategy: UploadStrategy | undefined;
  /** Whether the strategy came from a checkpoint that the service has not confirmed yet. */
  private isUnconfirmed = false;

  constructor(
    private readonly api: Connection,
    private source: Source,
    private readonly options: UploadOptions,
  ) {
    this.canResume = 'reader' in source || (source.size ?? 0) > MAX_SINGLE_REQUEST;
  }

  /** Set once a resumable upload has begun. */
  get checkpoint(): UploadCheckpoint | undefined {
    return this.strategy?.checkpoint;
  }

  /** Makes `send` continue an earlier upload of the same bytes. If that has expired, `send` starts again. */
  resumeFrom({ method, key }: UploadCheckpoint): void {
    const { input } = this;
    if (!input)
      throw new StowageError(0, 'invalid_file', 'Only a File, a Blob or bytes can resume from a checkpoint.');
    this.strategy = new (method === 'parts' ? PartsStrategy : TusStrategy)(input, key);
    this.isUnconfirmed = true;
  }

  async send({
    signal = new AbortController().signal,
    onProgress,
    onRetry,
    retryFor = 60,
  }: UploadAttempt = {}): Promise<Asset> {
    let furthest = 0;
    let reported = '';
    // Time spent waiting for a slow stream must not count as time spent failing.
    let failingSince: number | undefined;
    let delay = FIRST_DELAY_MS;
    const track = (loaded: number, total = this.source.size ?? 0): void => {
      this.isUnconfirmed = false;
      if (loaded > furthest) [furthest, failingSince, delay] = [loaded, undefined, FIRST_DELAY_MS];
      reported = `${loaded}/${total}`;
      onProgress?.({ loaded, total });
    };
    for (;;) {
      signal.throwIfAborted();
      try {
        this.strategy ??= await this.pickStrategy(signal);
        const asset = await this.strategy.send({ signal, onProgress: (loaded) => track(loaded) });
        const size = 'blob' in this.source ? this.source.blob.size : furthest || asset.original.size;
        if (reported !== `${size}/${size}`) track(size, size);
        return asset;
      } catch (error) {
        if (error instanceof StoreOutOfReach && this.input) {
          console.warn(`${error.message} The file is sent through Stowage instead.`);
          await this.discard();
          this.strategy = throughService(this.input);
          continue;
        }
        // The service no longer knows the upload, so the next call must start a new one.
        const isLost = error instanceof StowageError && [404, 410].includes(error.status);
        // A stream cannot start again, because its first bytes are gone.
        if (isLost && !('reader' in this.source)) this.strategy = undefined;
        if (this.isUnconfirmed && !this.strategy) {
          this.isUnconfirmed = false;
          continue;
        }
        if (!isTransient(error)) throw error;
        await this.requireReadable();
        failingSince ??= Date.now();
        if (Date.now() - failingSince >= retryFor * 1000) throw error;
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
    if ('reader' in this.source) this.source.reader.close();
    else if (this.canResume && !(strategy instanceof SingleRequestStrategy)) this.strategy = undefined;
    await strategy?.discard().catch(() => {});
  }

  /** Set if all the bytes are at hand. */
  private get input(): UploadInput | undefined {
    const { api, source, options } = this;
    return 'blob' in source ? { api, file: source.blob, filename: source.filename, options } : undefined;
  }

  private async pickStrategy(signal: AbortSignal): Promise<UploadStrategy> {
    const { api, source, options } = this;
    if ('url' in source)
      return new UrlStrategy(api, { ...options, url: source.url, filename: source.filename });
    if ('reader' in source) {
      const { reader, ...labels } = source;
      const { bytes, isLast } = await reader.read(signal);
      if (!isLast) return new StreamStrategy({ api, filename: source.filename, options }, reader);
      // A short stream is sent like any small file.
      this.source = { ...labels, blob: new Blob([bytes]), size: bytes.length };
      return this.pickStrategy(signal);
    }
    const input = { api, file: source.blob, filename: source.filename, options };
    if (!fitsInQuery(input)) return input.file.size > 0 ? new PartsStrategy(input) : throughService(input);
    if (input.file.size <= MAX_SINGLE_REQUEST) return new SingleRequestStrategy(input);
    const { isDirect } = await api.call<UploadTarget>(
      'GET',
      `/api/uploads/limits${toQueryString({ bucket: options.bucket })}`,
      undefined,
      signal,
    );
    return new (isDirect ? PartsStrategy : TusStrategy)(input);
  }

  /** A file that was moved or changed fails just as a dropped connection does. */
  private async requireReadable(): Promise<void> {
    await this.input?.file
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
