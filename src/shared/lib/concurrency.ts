const AT_ONCE = 8;

/** Works on a few items at a time. After a failure, those under way end before it is thrown. */
export async function forEachConcurrently<Item>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  // A generator serves its readers in turn, and ends for all when one of them leaves.
  const queue = (async function* (): AsyncGenerator<Item> {
    yield* items;
  })();
  const workers = Array.from({ length: AT_ONCE }, async () => {
    for await (const item of queue) await work(item);
  });
  await Promise.allSettled(workers);
  await Promise.all(workers);
}
