/**
 * Copies chunks into blocks of one size, and passes each full block to `send`. A block is reused once it
 * has been sent. A new one is allocated only while all are in flight, so a slow stream needs two at most.
 */
export class BlockPool {
  private readonly free: Uint8Array[] = [];
  private readonly inFlight: Promise<void>[] = [];
  private current: Uint8Array | undefined;
  private filled = 0;

  constructor(
    private readonly maxInFlight: number,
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
      // This promise is awaited later. Until then, its failure must not count as an unhandled rejection.
      sending.catch(() => {});
      this.inFlight.push(sending);
      this.current = undefined;
      this.filled = 0;
      if (this.inFlight.length >= this.maxInFlight) await this.inFlight.shift();
    }
  }

  /** Waits for the full blocks, and gives the bytes that are left over. */
  async finish(): Promise<Uint8Array> {
    await Promise.all(this.inFlight);
    return this.current?.subarray(0, this.filled) ?? new Uint8Array();
  }

  /** Resolves once every block in flight has been sent or has failed. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.inFlight);
  }
}
