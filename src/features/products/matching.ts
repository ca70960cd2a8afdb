import { cleanName, splitName } from '../../shared/lib/names.ts';
import { fold } from '../../shared/lib/text.ts';
import { firstCharacters, trimEndMatching } from '../../shared/lib/unicode.ts';

/** One way to read a photo's name: a SKU, and the numbers after it. */
export interface Reading {
  sku: string;
  /** As `looseSku` gives it. */
  loose: string;
  numbers: number[];
}

/** `_2`, `-2`, `.2`, ` 2` or ` (2)`. */
const SUFFIX = /(?:\((\d{1,9})\)|[\s_.-](\d{1,9}))$/;
const MAX_SUFFIXES = 3;
const MAX_SORTED_MARKS = 4;

/** A file's name cannot hold every sign that a SKU can, and people swap one for another. */
export function looseSku(sku: string): string {
  return fold(sku).replace(/[\s_.\-/\\:–—]+/g, '-');
}

/** The whole name first, then with one suffix after another taken off. */
export function listReadings(filename: string): Reading[] {
  const stem = splitName(cleanName(filename))[0].trim();
  let reading: Reading = { sku: stem, loose: looseSku(stem), numbers: [] };
  const readings = [reading];
  while (readings.length <= MAX_SUFFIXES) {
    const suffix = SUFFIX.exec(reading.sku);
    if (!suffix) break;
    const sku = trimEndMatching(reading.sku.slice(0, suffix.index), suffix[1] ? /\s/ : /[\s_.-]/);
    if (!sku) break;
    reading = { sku, loose: looseSku(sku), numbers: [Number(suffix[1] ?? suffix[2]), ...reading.numbers] };
    readings.push(reading);
  }
  return readings;
}

/**
 * The products that a name may mean. A reading that spells a SKU ends the search, so `A-1.jpg` goes to
 * `A-1` and not to `A`. One that fits only by other punctuation does not, so `A_1.jpg` could be either.
 */
export function match<Product extends { sku: string | null }>(
  readings: Reading[],
  byLooseSku: Map<string | null, Product[]>,
): { products: Product[]; numbers: number[] } {
  const products: Product[] = [];
  let numbers: number[] | undefined;
  for (const reading of readings) {
    const loose = byLooseSku.get(reading.loose) ?? [];
    const exact = loose.filter(({ sku }) => sku === reading.sku);
    const spelt =
      exact.length > 0 ? exact : loose.filter(({ sku }) => sku?.toLowerCase() === reading.sku.toLowerCase());
    products.push(...(spelt.length > 0 ? spelt : loose));
    if (products.length > 0) numbers ??= reading.numbers;
    if (spelt.length > 0) break;
  }
  return { products, numbers: numbers ?? [] };
}

/** A text as it is given to a collator, which takes quadratic time over a long run of combining marks. */
export function sortKey(text: string): string {
  return text.replace(/\p{M}+/gu, (marks) => firstCharacters(marks, MAX_SORTED_MARKS));
}

/** No suffix comes first, and 2 before 10. */
export function compareNumbers(a: number[], b: number[]): number {
  for (let at = 0; at < Math.max(a.length, b.length); at++) {
    const difference = (a[at] ?? -1) - (b[at] ?? -1);
    if (difference !== 0) return difference;
  }
  return 0;
}
