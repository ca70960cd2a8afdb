// Finds the SKU in a file's or a folder's name.
import { fold } from '../../shared/lib/text.ts';
import type { ProductSummary } from './schemas.ts';

export interface NameMatch {
  products: ProductSummary[];
  /** Whether a person should confirm the match. */
  isDoubtful: boolean;
  /** What follows the SKU, such as `-front` or ` (2)`. */
  rest: string;
}

const SEPARATORS = /[\s_.\-/\\:–—]+/g;
const WORD_END = /(?<![\s_.\-–—])[\s_.\-–—([,+&#@]/g;
const WORD_START = /(?<=[\s_.\-–—([,+&#@])[\p{L}\p{N}]/gu;
const MAX_WORDS = 16;
const ONLY_NUMBERS = /^[\d\s_.()-]*$/;
/** Such as `-1000` or `-XL`, which may be the end of a SKU that has not been entered. */
const PART_OF_SKU = /^-(?:[1-9]\d{2,}|x*[sl]|m|\dxl)(?![\p{L}\p{N}])/iu;

/** The words with which people name the views of a product. */
export const VIEW_WORD =
  /^(?:front|main|hero|cover|primary|back|rear|side|left|right|top|bottom|inside|angle|detail|closeup|zoom|lifestyle|model|packshot|alt|copy)\d*$/;

/**
 * Normalises a SKU's case and punctuation, because file names cannot hold every character and people
 * substitute others.
 */
export function looseSku(sku: string): string {
  return fold(sku).replace(SEPARATORS, '-');
}

export function splitWords(text: string): string[] {
  return fold(text).match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Whether a SKU is unlikely to be in a name by chance, as `A`, `100` or `shirt` could be. */
export function isDistinctive(sku: string): boolean {
  return /\d{5}/.test(sku) || (sku.length >= 3 && /\p{L}/u.test(sku) && /[\d_-]/.test(sku));
}

/** The beginnings of a name that end where a word does, the longest first. */
function listPrefixes(name: string): string[] {
  const ends = [...name.matchAll(WORD_END)].slice(0, MAX_WORDS).map(({ index }) => index);
  return [name.length, ...ends.reverse()].filter((end) => end > 0).map((end) => name.slice(0, end));
}

function isDoubtfulRest(sku: string, rest: string): boolean {
  if (PART_OF_SKU.test(rest)) return true;
  const isView = (word: string): boolean => VIEW_WORD.test(word) || /^(?:\d+|[a-z])$/.test(word);
  return !isDistinctive(sku) && !splitWords(rest).every(isView);
}

/** An organisation's SKUs, arranged for matching. */
export class SkuIndex {
  private readonly byLooseSku = new Map<string, ProductSummary[]>();
  private readonly byLettersAndDigits = new Map<string, ProductSummary[]>();

  add(product: ProductSummary, loose: string): void {
    this.byLooseSku.getOrInsert(loose, []).push(product);
    this.byLettersAndDigits.getOrInsert(loose.replaceAll('-', ''), []).push(product);
  }

  /** The SKU with which a name begins is its match. Any other SKU in it makes the match doubtful. */
  match(name: string): NameMatch | undefined {
    const leading = this.matchStart(name);
    const inner = this.matchInside(leading ? leading.rest : name);
    if (!leading) return inner ?? this.matchWithoutPunctuation(name);
    const products = [...new Set([...leading.products, ...(inner?.products ?? [])])];
    return { ...leading, products, isDoubtful: leading.isDoubtful || products.length > 1 };
  }

  /**
   * The longest SKU wins, so `A-1.jpg` matches `A-1` and not `A`. If its punctuation differs, a number may
   * instead be the photo's position, so `A_1.jpg` matches both.
   */
  private matchStart(name: string): NameMatch | undefined {
    let match: NameMatch | undefined;
    for (const prefix of listPrefixes(name)) {
      const rest = name.slice(prefix.length);
      if (match && !ONLY_NUMBERS.test(rest)) break;
      const loose = this.byLooseSku.get(looseSku(prefix));
      if (!loose) continue;
      const exact = loose.filter(({ sku }) => sku === prefix);
      const spelt =
        exact.length > 0 ? exact : loose.filter(({ sku }) => sku?.toLowerCase() === prefix.toLowerCase());
      match ??= { products: [], rest, isDoubtful: isDoubtfulRest(prefix, rest) };
      match.products.push(...(spelt.length > 0 ? spelt : loose));
      if (spelt.length > 0) break;
    }
    return match;
  }

  private matchInside(name: string): NameMatch | undefined {
    for (const { index } of [...name.matchAll(WORD_START)].slice(0, MAX_WORDS)) {
      const match = this.matchStart(name.slice(index));
      const products = match?.products.filter(({ sku }) => isDistinctive(sku ?? '')) ?? [];
      if (match && products.length > 0) return { ...match, products, isDoubtful: true };
    }
    return undefined;
  }

  private matchWithoutPunctuation(name: string): NameMatch | undefined {
    for (const prefix of listPrefixes(name)) {
      const products = this.byLettersAndDigits.get(looseSku(prefix).replaceAll('-', ''));
      if (products && isDistinctive(prefix))
        return { products, rest: name.slice(prefix.length), isDoubtful: true };
    }
    return undefined;
  }
}
