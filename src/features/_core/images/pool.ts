import { availableParallelism } from 'node:os';
import { AppError } from '../errors.ts';
import { Budget } from './budget.ts';
import { DecodeError, DecoderProcess } from './process.ts';

export interface PoolOptions {
  workers: number;
  queueLength: number;
  timeLimitMs: number;
  usesSystemDecoder: boolean;
}

const IDLE_MS = 60_000;

/** A pool of decoder processes, with a queue of bounded length. */
export class DecoderPool {
  private readonly idle: DecoderProcess[] = [];
  private readonly seats: Budget;
  admitted = 0;
  private retirement: Timer | undefined;

  constructor(private readonly options: PoolOptions) {
    this.seats = new Budget(options.workers);
  }

  /** Reserves a place in the queue. Call it before `use`. */
  admit(): Disposable {
    const { workers, queueLength } = this.options;
    if (this.admitted >= workers + queueLength) {
      throw new AppError(
        'image_queue_full',
        `The image queue is at its limit of ${queueLength}. Try again shortly.`,
      );
    }
    this.admitted++;
    return { [Symbol.dispose]: () => void this.admitted-- };
  }

  async use<T>(work: (decoder: DecoderProcess) => Promise<T>): Promise<T> {
    using _seat = await this.seats.take(1);
    const decoder = this.takeDecoder();
    try {
      return await work(decoder);
    } catch (error) {
      if (!(error instanceof DecodeError && error.outcome === 'crashed')) throw error;
      // A crash may have nothing to do with the file, or be a fault of the system's HEVC decoder.
      // So the work is tried a second time, in a process of its own that does without that decoder.
      decoder.usesSystemDecoder = false;
      return await work(decoder).finally(() => decoder.stop());
    } finally {
      this.keepIdle(decoder);
    }
  }

  /** Starts a first process if none runs, so that it is ready when an image that is still arriving needs it. */
  warmUp(): void {
    if (this.admitted > 0 || this.idle.length > 0) return;
    const decoder = this.takeDecoder();
    decoder.prestart();
    this.keepIdle(decoder);
  }

  stopIdle(): void {
    for (const decoder of this.idle.splice(0)) decoder.stop();
  }

  private takeDecoder(): DecoderProcess {
    const decoder =
      this.idle.pop() ?? new DecoderProcess(this.options.timeLimitMs, () => this.countThreads());
    decoder.usesSystemDecoder = this.options.usesSystemDecoder;
    return decoder;
  }

  private keepIdle(decoder: DecoderProcess): void {
    this.idle.push(decoder);
    clearTimeout(this.retirement);
    this.retirement = setTimeout(() => this.stopIdle(), IDLE_MS).unref();
  }

  /** Two threads scale a photo sooner than one, but use a third more CPU time. So only spare cores are used. */
  private countThreads(): number {
    const running = Math.max(1, Math.min(this.admitted, this.options.workers));
    return Math.max(1, Math.floor(availableParallelism() / running));
  }
}
