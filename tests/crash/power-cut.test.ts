import { describe, expect, test } from 'bun:test';
import { lacks } from '../support/needs.ts';
import { onStacks, POSTGRES_LOCAL, SQLITE_LOCAL } from '../support/stacks.ts';
import { powerCutRun } from './crash.ts';
import { DataLoss } from './workload.ts';

onStacks(
  'a power cut under load',
  (stack) => {
    test('loses nothing that was acknowledged, and forgets no byte', async () => {
      const { acknowledged, cutOff } = await powerCutRun(stack, 2);
      expect(acknowledged).toBeGreaterThan(0);
      expect(cutOff).toBeGreaterThan(0);
    }, 180_000);
  },
  { stacks: [SQLITE_LOCAL, POSTGRES_LOCAL], needs: ['mounts'] },
);

describe.skipIf(lacks('mounts'))('the power cut run', () => {
  test.each(['files', 'commits'])(
    'fails when %s are not synced',
    async (withoutSync) => {
      const failure = await powerCutRun(SQLITE_LOCAL, 1, { withoutSync }).catch((error) => error);
      expect(failure).toBeInstanceOf(DataLoss);
    },
    180_000,
  );
});
