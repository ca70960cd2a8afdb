/**
 * Copies chunks into blocks of one size, and hands each full one to `send`. A block is used again
 * once that is done, and a new one made only while all are out, so a slow stream has two at most.
 */
export class BlockPool {
  private readonly free: Uint8Array[] = [];
  private readonly out: Promise<void>[] = [];
  private current: Uint8Array | undefined;
  private filled = 0;

  constructor(
    private readonly mostOut: number,
    private readonly make: () => Uint8Array,
    private readonly send: (block: Uint8Array) => Promise<unknown>,
  ) {}

  async add(chunk: Uint8Array): Promise<void> {
    for (let taken = 0; taken < chunk.length; ) {
      this.current ??= this.free.pop() ?? this.make();
      const piece = chunk.subarray(taken, taken + this.current.length - this.filled);
      this.current.set(piece, this.filled);
      taken += piece.length;
      this.filled += piece.length;
      if (this.filled < this.current.length) return;
      const block = this.current;
      const sending = this.send(block).then(() => void this.free.push(block));
      // Awaited in its turn; until then a failure must not count as unhandled.
      sending.catch(() => {});
      this.out.push(sending);
      this.current = undefined;
      this.filled = 0;
      if (this.out.length >= this.mostOut) await this.out.shift();
    }
  }

  /** Waits for the full blocks, and gives the bytes that are left over. */
  async finish(): Promise<Uint8Array> {
    await Promise.all(this.out);
    return this.current?.subarray(0, this.filled) ?? new Uint8Array();
  }

  /** Resolves once no block is out, whatever became of them. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.out);
  }
}
