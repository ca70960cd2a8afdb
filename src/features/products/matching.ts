import { cleanName, splitName } from '../../shared/lib/names.ts';
import { fold } from '../../shared/lib/text.ts';
import { firstCharacters, trimEndMatching } from '../../shared/lib/unicode.ts';

/** One interpretation of a photo's name: a SKU, and the numbers that follow it. */
export interface SkuCandidate {
  sku: string;
  /** The SKU as normalised by `looseSku`. */
  loose: string;
  numbers: number[];
}

/** `_2`, `-2`, `.2`, ` 2` or ` (2)`. */
const SUFFIX = /(?:\((\d{1,9})\)|[\s_.-](\d{1,9}))$/;
const MAX_SUFFIXES = 3;
const MAX_SORTED_MARKS = 4;

/**
 * Normalises a SKU's case and punctuation, because file names cannot hold every character and people
 * substitute others.
 */
export function looseSku(sku: string): string {
  return fold(sku).replace(/[\s_.\-/\\:–—]+/g, '-');
}

/**
 * Lists the SKUs that a file name could mean: first the whole name, then with each numeric suffix removed
 * in turn.
 */
export function listSkuCandidates(filename: string): SkuCandidate[] {
  const stem = splitName(cleanName(filename))[0].trim();
  let candidate: SkuCandidate = { sku: stem, loose: looseSku(stem), numbers: [] };
  const candidates = [candidate];
  while (candidates.length <= MAX_SUFFIXES) {
    const suffix = SUFFIX.exec(candidate.sku);
    if (!suffix) break;
    const sku = trimEndMatching(candidate.sku.slice(0, suffix.index), suffix[1] ? /\s/ : /[\s_.-]/);
    if (!sku) break;
    candidate = {
      sku,
      loose: looseSku(sku),
      numbers: [Number(suffix[1] ?? suffix[2]), ...candidate.numbers],
    };
    candidates.push(candidate);
  }
  return candidates;
}

/**
 * Finds the products that a name could mean. A candidate that spells a SKU exactly ends the search, so
 * `A-1.jpg` matches `A-1` and not `A`. A match that differs in punctuation does not end it, so `A_1.jpg`
 * matches both.
 */
export function matchProducts<Product extends { sku: string | null }>(
  candidates: SkuCandidate[],
  byLooseSku: Map<string | null, Product[]>,
): { products: Product[]; numbers: number[] } {
  const products: Product[] = [];
  let numbers: number[] | undefined;
  for (const candidate of candidates) {
    const loose = byLooseSku.get(candidate.loose) ?? [];
    const exact = loose.filter(({ sku }) => sku === candidate.sku);
    const spelt =
      exact.length > 0
        ? exact
        : loose.filter(({ sku }) => sku?.toLowerCase() === candidate.sku.toLowerCase());
    products.push(...(spelt.length > 0 ? spelt : loose));
    if (products.length > 0) numbers ??= candidate.numbers;
    if (spelt.length > 0) break;
  }
  return { products, numbers: numbers ?? [] };
}

/** Shortens long runs of combining marks, which take a collator quadratic time. */
export function sortKey(text: string): string {
  return text.replace(/\p{M}+/gu, (marks) => firstCharacters(marks, MAX_SORTED_MARKS));
}

/** Orders suffixes numerically, so 2 comes before 10. A name without a suffix comes first. */
export function compareNumbers(a: number[], b: number[]): number {
  for (let at = 0; at < Math.max(a.length, b.length); at++) {
    const difference = (a[at] ?? -1) - (b[at] ?? -1);
    if (difference !== 0) return difference;
  }
  return 0;
}
