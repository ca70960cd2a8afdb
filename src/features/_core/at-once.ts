const AT_ONCE = 8;

/** Works on a few items at a time. After a failure, those under way end before it is thrown. */
export async function forEachAtOnce<Item>(items: Item[], work: (item: Item) => Promise<void>): Promise<void> {
  const queue = [...items];
  const workers = Array.from({ length: AT_ONCE }, async () => {
    for (let item = queue.shift(); item !== undefined; item = queue.shift()) {
      await work(item).catch((error) => {
        queue.length = 0;
        throw error;
      });
    }
  });
  await Promise.allSettled(workers);
  await Promise.all(workers);
}
