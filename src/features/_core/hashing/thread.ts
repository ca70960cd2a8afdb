import { join } from 'node:path';

export interface HashRequest {
  /** Blocks with the same id make one hash. */
  id: number;
  /**
   * The memory that holds the blocks. It is sent with the first block only, since sending it triggers
   * garbage collection.
   */
  memory: SharedArrayBuffer | undefined;
  start: number;
  length: number;
  isLast: boolean;
}

const IDLE_MS = 30_000;

/** One thread that hashes blocks in the order in which they come. It stops when nobody has used it for a while. */
export class HashThread {
  private static current: HashThread | undefined;
  private readonly worker = new Worker(join(import.meta.dir, 'worker.ts'));
  private readonly waiting: PromiseWithResolvers<string>[] = [];
  private failure: Error | undefined;
  private users = 0;
  private retirement: Timer | undefined;

  private constructor() {
    this.worker.onmessage = ({ data }) => this.waiting.shift()?.resolve(data);
    this.worker.onerror = ({ message }) => this.stop(message);
  }

  /** Call `leave` when done with it. */
  static join(): HashThread {
    HashThread.current ??= new HashThread();
    clearTimeout(HashThread.current.retirement);
    HashThread.current.users++;
    return HashThread.current;
  }

  leave(): void {
    if (--this.users === 0) this.retirement = setTimeout(() => this.stop('it was idle'), IDLE_MS).unref();
  }

  /** Resolves to the digest for the last block, and to an empty string for the others. */
  async hash(request: HashRequest): Promise<string> {
    if (this.failure) throw this.failure;
    const reply = Promise.withResolvers<string>();
    this.worker.postMessage(request);
    this.waiting.push(reply);
    return reply.promise;
  }

  private stop(reason: string): void {
    if (HashThread.current === this) HashThread.current = undefined;
    this.failure = new Error(`The hashing thread stopped: ${reason}`);
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
    this.worker.terminate();
  }
}
