/** Repeats `check` until it stops throwing, and returns its result. */
export async function eventually(check, timeoutMs = Number(process.env.TEST_WAIT_MS ?? 30_000)) {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await Bun.sleep(25);
    }
  }
}
