import { expect, test } from 'bun:test';
import { pickSource } from '../../src/features/delivery/transforms/renderer.ts';

test('of equally large copies a transform uses the best, in whatever order the database lists them', () => {
  const size = { width: 300, height: 200 };
  const variants = ['full', 'md', 'sm'].map((recipe) => ({ recipe, ...size }));
  const source = { analysis: { rendition: 'image' }, uneditedSize: size };
  const plan = { scaled: { width: 150, height: 100 }, quality: 80 };
  const picks = [variants, variants.toReversed()].map((listed) => pickSource(source, plan, listed).recipe);
  expect(picks).toEqual(['full', 'full']);
});
