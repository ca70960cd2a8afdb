/** A value with undo and redo. */
export class History<Value> {
  current: Value;
  private past: Value[] = $state.raw([]);
  private future: Value[] = $state.raw([]);
  private lastGesture: unknown;

  constructor(first: Value) {
    this.current = $state.raw(first);
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  /** Changes in a row with the same `gesture`, such as those of one drag, are one step. */
  set(next: Value, gesture?: unknown): void {
    if (gesture === undefined || gesture !== this.lastGesture) this.past = [...this.past, this.current];
    this.lastGesture = gesture;
    this.future = [];
    this.current = next;
  }

  undo(): void {
    const previous = this.past.at(-1);
    if (previous !== undefined) this.jump(this.past.slice(0, -1), previous, [this.current, ...this.future]);
  }

  redo(): void {
    const [next, ...rest] = this.future;
    if (next !== undefined) this.jump([...this.past, this.current], next, rest);
  }

  private jump(past: Value[], current: Value, future: Value[]): void {
    this.past = past;
    this.current = current;
    this.future = future;
    this.lastGesture = undefined;
  }
}
