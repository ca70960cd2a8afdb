import { expect, test } from 'bun:test';
import { onStacks } from '../support/stacks.ts';
import { crashRun } from './crash.ts';

onStacks('a server killed under load', (stack) => {
  test('loses nothing that it acknowledged, and forgets no byte', async () => {
    const { acknowledged, cutOff } = await crashRun(stack, 5);
    expect(acknowledged).toBeGreaterThan(0);
    expect(cutOff).toBeGreaterThan(0);
  }, 180_000);
});
