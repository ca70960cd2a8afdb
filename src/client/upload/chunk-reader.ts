import { isBytes, readBytes, typeName } from '../content.ts';
import { StowageError } from '../errors.ts';

/** A stream of any kind, reduced to what an upload needs. */
export interface ByteStream {
  next(): Promise<{ done?: boolean; value?: unknown }>;
  /** Tells the source that nothing more will be read. `isWaiting` means that a call to `next` is under way. */
  close(isWaiting: boolean): unknown;
}

export interface Chunk {
  /** Valid only until `advance` is called, because the next chunk reuses the memory. */
  bytes: Uint8Array<ArrayBuffer>;
  /** Where in the stream the chunk starts. */
  offset: number;
  isLast: boolean;
}

export const CHUNK_SIZE = 8 * 2 ** 20;
const FIRST_BUFFER_SIZE = 64 * 2 ** 10;

function untilAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason);
    work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', abort));
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
  });
}

/** Cuts a stream into chunks. It holds one chunk at a time, so that a failed request can be sent again. */
export class ChunkReader {
  private buffer = new Uint8Array(0);
  private offset = 0;
  private current: Promise<Chunk> | undefined;
  /** Bytes that the source has delivered and no chunk has taken yet. */
  private rest: Uint8Array = new Uint8Array(0);
  /** The first half of a character that a text stream split between two strings. */
  private halfCharacter = '';
  private state: 'idle' | 'waiting' | 'ended' | 'closed' = 'idle';

  /** With `size`, a stream of any other length fails. */
  constructor(
    private readonly stream: ByteStream,
    private readonly size?: number,
  ) {}

  /** Returns the same chunk until `advance` is called. After an abort, a later call still gets that chunk. */
  read(signal?: AbortSignal): Promise<Chunk> {
    this.current ??= this.fill();
    return untilAborted(this.current, signal);
  }

  advance(): void {
    this.offset += CHUNK_SIZE;
    this.current = undefined;
  }

  /** Releases the source, such as an open file. */
  close(): void {
    const { state } = this;
    if (state === 'ended' || state === 'closed') return;
    this.state = 'closed';
    // A source that is stuck may never confirm, so nothing waits for it.
    (async () => this.stream.close(state === 'waiting'))().catch(() => {});
  }

  private async fill(): Promise<Chunk> {
    let length = 0;
    // A full chunk waits for one more byte, which shows whether it is the last.
    while ((await this.hasMore(length)) && length < CHUNK_SIZE) {
      const taken = this.rest.subarray(0, CHUNK_SIZE - length);
      this.reserve(length + taken.length);
      this.buffer.set(taken, length);
      length += taken.length;
      this.rest = this.rest.subarray(taken.length);
    }
    const [isLast, total] = [this.rest.length === 0, this.offset + length];
    if (this.size !== undefined && (isLast ? total !== this.size : total >= this.size)) {
      const found = isLast ? total : 'more';
      throw new StowageError(
        0,
        'file_unreadable',
        `"size" is ${this.size} bytes, but the stream has ${found}.`,
      );
    }
    return { bytes: this.buffer.subarray(0, length), offset: this.offset, isLast };
  }

  private reserve(length: number): void {
    if (length <= this.buffer.length) return;
    const larger = new Uint8Array(Math.min(CHUNK_SIZE, Math.max(FIRST_BUFFER_SIZE, length * 2)));
    larger.set(this.buffer);
    this.buffer = larger;
  }

  private async hasMore(buffered: number): Promise<boolean> {
    while (this.rest.length === 0 && this.state === 'idle') {
      this.state = 'waiting';
      const { done, value } = await this.pull(this.offset + buffered);
      if (this.state === 'waiting') this.state = done ? 'ended' : 'idle';
      this.rest = done ? new TextEncoder().encode(this.halfCharacter) : this.toBytes(value);
    }
    // A source that was closed also says that it has ended, but what it delivered is not the whole file.
    if (this.state === 'closed')
      throw new StowageError(
        0,
        'file_unreadable',
        'The upload was discarded, and its stream cannot be read again.',
      );
    return this.rest.length > 0;
  }

  private async pull(position: number): ReturnType<ByteStream['next']> {
    try {
      return await this.stream.next();
    } catch (cause) {
      const reason = (cause as Error | undefined)?.message ?? String(cause);
      const message = `The stream failed after ${position} bytes, so nothing was stored: ${reason}`;
      throw Object.assign(new StowageError(0, 'file_unreadable', message), { cause });
    }
  }

  private toBytes(value: unknown): Uint8Array {
    if (isBytes(value)) return readBytes(value);
    if (typeof value !== 'string')
      throw new StowageError(
        0,
        'invalid_file',
        `A stream must deliver bytes or strings, but delivered a value of type ${typeName(value)}.`,
      );
    const text = this.halfCharacter + value;
    this.halfCharacter = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : '';
    return new TextEncoder().encode(text.slice(0, text.length - this.halfCharacter.length));
  }
}
