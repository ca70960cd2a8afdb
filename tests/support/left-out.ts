// A run leaves some tests out by design, such as those on PostgreSQL without `--all`. Such a test is not a skip:
// it is never declared, and its name is noted for `tests/run.ts` to print.
import { describe, test } from 'bun:test';
import { appendFileSync } from 'node:fs';
import { relative } from 'node:path';

/** What `lacks` returns in place of `true` when the run leaves the need out by design. */
export class LeftOut {
  constructor(need) {
    this.need = need;
  }

  /** Stands in for `test` or `describe`. */
  declarer() {
    const note = (title) => {
      const entry = { need: this.need, file: relative(process.cwd(), Bun.main), title };
      if (process.env.TEST_LEFT_OUT) appendFileSync(process.env.TEST_LEFT_OUT, `${JSON.stringify(entry)}\n`);
    };
    return Object.assign(note, { each: () => note });
  }
}

// This lets every test say `skipIf(lacks(...))`, whichever of the two it turns out to be.
for (const declare of [test, describe]) {
  const skipIf = Object.getPrototypeOf(declare).skipIf;
  Object.defineProperty(declare, 'skipIf', {
    configurable: true,
    value: (condition) =>
      condition instanceof LeftOut ? condition.declarer() : skipIf.call(declare, condition),
  });
}
