const AT_ONCE = 8;

/** Processes a few items at a time. After a failure, it waits for the items in progress and then throws. */
export async function forEachConcurrently<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: (item: Item) => Promise<void>,
  atOnce = AT_ONCE,
): Promise<void> {
  // The workers share one generator. It gives each item to one worker, and closes for all when one worker
  // throws.
  const queue = (async function* (): AsyncGenerator<Item> {
    yield* items;
  })();
  const workers = Array.from({ length: atOnce }, async () => {
    for await (const item of queue) await work(item);
  });
  await Promise.allSettled(workers);
  await Promise.all(workers);
}

/** Like `forEachConcurrently`, but returns the results, in the order of their items. */
export async function mapConcurrently<Item, Result>(
  items: Item[],
  atOnce: number,
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const store = async ([index, item]: [number, Item]): Promise<void> => {
    results[index] = await work(item, index);
  };
  await forEachConcurrently(items.entries(), store, atOnce);
  return results;
}
