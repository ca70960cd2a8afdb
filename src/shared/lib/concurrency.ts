const AT_ONCE = 8;

/** Processes a few items at a time. After a failure, it waits for the items in progress and then throws. */
export async function forEachConcurrently<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  // The workers share one generator. It gives each item to one worker, and closes for all when one worker
  // throws.
  const queue = (async function* (): AsyncGenerator<Item> {
    yield* items;
  })();
  const workers = Array.from({ length: AT_ONCE }, async () => {
    for await (const item of queue) await work(item);
  });
  await Promise.allSettled(workers);
  await Promise.all(workers);
}
