import { expect, test } from 'bun:test';
import { repeatUntilNone } from '../../src/features/_core/jobs/pacing.ts';

test('lets timers run beside loops that never wait for anything, and starves none of the loops', async () => {
  // Begins with a fresh slice.
  await new Promise(setImmediate);
  let ticks = 0;
  const timer = setInterval(() => ticks++, 1);
  // Without a pause the timer would never fire, and the loops would stop at their deadline.
  const deadline = Date.now() + 10_000;
  const loop = () => repeatUntilNone(async () => (ticks < 3 && Date.now() < deadline ? 1 : 0));
  const counts = await Promise.all([loop(), loop()]).finally(() => clearInterval(timer));
  expect(ticks).toBeGreaterThanOrEqual(3);
  expect(counts).not.toContain(0);
});
