import { StowageError } from '../errors.ts';
import type { Asset, UploadOptions } from '../types.ts';
import { PartsWay, StoreOutOfReach } from './parts.ts';
import { TusWay } from './tus.ts';
import type { Attempt, Way } from './way.ts';
import { WholeWay } from './whole.ts';

export interface UploadAttempt extends Attempt {
  /** Called before each wait for another try. */
  onRetry?(error: StowageError): void;
}

/** A file up to this size is sent again as a whole after a break. */
const WHOLE_SIZE = 8 * 2 ** 20;
const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 8000;
const PATIENCE_MS = 10 * 60_000;

function mayPass(error: unknown): error is StowageError {
  if (!(error instanceof StowageError)) return false;
  const fromProxyOrStore = error.code === 'http_error' && error.status === 500;
  return (
    fromProxyOrStore || error.code === 'offset_mismatch' || [0, 408, 502, 503, 504].includes(error.status)
  );
}

function pause(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    signal.addEventListener('abort', () => resolve(), { once: true });
    setTimeout(resolve, ms);
  });
}

/** One file on its way. Abort `send` to pause, and call it again to resume. */
export class Upload {
  readonly canResume: boolean;
  private way: Way;

  constructor(
    private readonly file: File,
    private readonly options: UploadOptions,
    private readonly isDirect: boolean,
  ) {
    this.canResume = file.size > WHOLE_SIZE;
    this.way = this.pickWay();
  }

  /** Rides out a failing connection, until ten minutes pass without progress. */
  async send({ signal, onProgress, onRetry }: UploadAttempt): Promise<Asset> {
    let furthest = 0;
    let advancedAt = Date.now();
    let delay = FIRST_DELAY_MS;
    const track = (sent: number): void => {
      if (sent > furthest) [furthest, advancedAt, delay] = [sent, Date.now(), FIRST_DELAY_MS];
      onProgress(sent);
    };
    for (;;) {
      signal.throwIfAborted();
      try {
        return await this.way.send({ signal, onProgress: track });
      } catch (error) {
        if (error instanceof StoreOutOfReach) {
          await this.discard(new TusWay(this.file, this.options));
          continue;
        }
        // The service no longer knows the upload, so the next call must start a new one.
        if (error instanceof StowageError && [404, 410].includes(error.status)) this.way = this.pickWay();
        if (!mayPass(error) || Date.now() - advancedAt > PATIENCE_MS) throw error;
        await this.requireReadable();
        onRetry?.(error);
        await pause(delay, signal);
        delay = Math.min(delay * 2, LONGEST_DELAY_MS);
      }
    }
  }

  /** Drops what was sent. If the service cannot be told, the upload expires there by itself. */
  async discard(next: Way = this.pickWay()): Promise<void> {
    const { way } = this;
    // A small file may have arrived unanswered, and only its key keeps a retry from doubling it.
    if (this.canResume) this.way = next;
    await way.discard().catch(() => {});
  }

  private pickWay(): Way {
    return new (this.canResume ? (this.isDirect ? PartsWay : TusWay) : WholeWay)(this.file, this.options);
  }

  /** A file that was moved or changed fails just as a dropped connection does. */
  private async requireReadable(): Promise<void> {
    await this.file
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
