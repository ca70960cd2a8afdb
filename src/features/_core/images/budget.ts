/** A weighted semaphore that serves callers in order. A caller that asks for more than the total runs alone. */
export class Budget {
  private readonly waiting: { amount: number; grant: () => void }[] = [];
  private free: number;

  constructor(private readonly total: number) {
    this.free = total;
  }

  async take(wanted: number): Promise<Disposable> {
    const amount = Math.min(wanted, this.total);
    await new Promise<void>((grant) => {
      this.waiting.push({ amount, grant });
      this.serve();
    });
    return {
      [Symbol.dispose]: () => {
        this.free += amount;
        this.serve();
      },
    };
  }

  private serve(): void {
    for (let next = this.waiting[0]; next && next.amount <= this.free; next = this.waiting[0]) {
      this.waiting.shift();
      this.free -= next.amount;
      next.grant();
    }
  }
}
