import { expect, test } from 'bun:test';
import fc from 'fast-check';
import { planFor } from '../../src/features/_core/images/plan.ts';

test('any transform of any picture cuts inside it, never enlarges it, and stays within the limits', () => {
  const side = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.integer({ min: 1, max: 30_000 }));
  const fraction = fc.integer({ min: 0, max: 100 }).map((n) => n / 100);
  const wishes = fc.record({
    width: side,
    height: fc.option(side, { nil: undefined }),
    fit: fc.constantFrom('cover', 'contain', 'inside', 'fill'),
    rotate: fc.constantFrom(0, 90),
    focus: fc.oneof(fc.constant('smart'), fc.record({ x: fraction, y: fraction })),
  });
  const holds = (source, [x, y], wish) => {
    const [left, top] = [Math.floor(x * (source.width - 1)), Math.floor(y * (source.height - 1))];
    const area = { left, top, width: source.width - left, height: source.height - top };
    const { scaled, region, smart, canvas } = planFor(source, { ...wish, area, format: 'webp', quality: 80 });
    for (const [start, length] of [
      ['left', 'width'],
      ['top', 'height'],
    ]) {
      expect(scaled[length]).toBeWithin(1, source[length] + 1);
      expect(region[start]).toBeWithin(0, scaled[length] - region[length] + 1);
      expect((canvas ?? smart ?? region)[length]).toBeWithin(1, 16_384);
    }
  };
  fc.assert(
    fc.property(fc.record({ width: side, height: side }), fc.tuple(fraction, fraction), wishes, holds),
    { seed: 5, numRuns: 3000 },
  );
});
