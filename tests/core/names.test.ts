import { expect, test } from 'bun:test';
import fc from 'fast-check';
import { parseBytes } from '../../src/shared/lib/bytes.ts';
import { cleanName, tagName } from '../../src/shared/lib/names.ts';

test('any name comes out short, printable and without folders', () => {
  const names = fc.string({
    unit: fc.oneof(
      fc.constantFrom('/', '\\', '.', ' ', '\n', '\0'),
      fc.string({ unit: 'binary', maxLength: 40 }),
    ),
    maxLength: 40,
  });
  fc.assert(
    fc.property(names, (sent) => {
      const name = cleanName(sent);
      expect(name).toMatch(/^[^/\\\p{Cc}]{1,255}$/u);
      expect(name).not.toMatch(/^\.+$/);
      expect(name.isWellFormed()).toBe(true);
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  ['a.jpg', 'a (2).jpg'],
  ['logs.tar.gz', 'logs (2).tar.gz'],
  ['.env', '.env (2)'],
  ['Mr. Smith', 'Mr. Smith (2)'],
  [`${'x'.repeat(251)}.pdf`, `${'x'.repeat(247)} (2).pdf`],
])('a number goes before the extension of %s', (name, numbered) =>
  expect(tagName(name, ' (2)')).toBe(numbered),
);

test('sizes are read with or without a unit', () => {
  expect(['1024', '4.5MB', '5GiB', '10 kb', 'lots', '-1'].map(parseBytes)).toEqual([
    1024,
    4_500_000,
    5 * 2 ** 30,
    10_000,
    undefined,
    undefined,
  ]);
});
