// A SQLite query is synchronous. Awaiting one lets no other request in, so a loop of queries
// holds up the whole process unless it pauses. Long work runs in slices, with a pause after each.

const SLICE_MS = 8;
/** Long enough for another request to take several turns of the event loop, as an upload must. */
const PAUSE_MS = 2;

/** All long work in the process shares one slice, so that ten bulk requests block no longer than one. */
let sliceStart: number | undefined;
let pause: Promise<void> | undefined;

/** Whether long work has used up its slice since the event loop last turned. A batch should then commit. */
export function isSliceOver(): boolean {
  if (sliceStart === undefined) {
    sliceStart = performance.now();
    setImmediate(() => {
      sliceStart = undefined;
    });
  }
  return performance.now() - sliceStart >= SLICE_MS;
}

/**
 * Lets other requests run if the slice is over. Call it before each step of long work, and never
 * inside a transaction, which on SQLite would keep the only connection from them.
 */
export async function yieldIfBusy(): Promise<void> {
  while (isSliceOver()) {
    pause ??= new Promise(setImmediate)
      .then(() => Bun.sleep(PAUSE_MS))
      .then(() => {
        pause = undefined;
      });
    await pause;
  }
}

/** `Array.map` for a long list, which lets other requests run in between. */
export async function mapWithPauses<Item, Result>(
  items: Item[],
  convert: (item: Item, index: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const [index, item] of items.entries()) {
    await yieldIfBusy();
    results.push(convert(item, index));
  }
  return results;
}

/** Repeats a batch, which returns how many rows it handled, until it finds none. Returns the total. */
export async function repeatUntilNone(batch: () => Promise<number>): Promise<number> {
  for (let total = 0; ; ) {
    await yieldIfBusy();
    const count = await batch();
    if (count === 0) return total;
    total += count;
  }
}
