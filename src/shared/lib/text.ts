import { normalizeText } from './unicode.ts';

/** Letters that Unicode does not decompose, with the plain letters that people type for them. */
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
};

/** Normalises text for comparisons that ignore case, accents and full-width forms. */
export function fold(text: string): string {
  const unaccented = normalizeText(text, 'NFKD').replace(/[\u0300-\u036f]+/g, '');
  return normalizeText(unaccented)
    .toLowerCase()
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

export function pluralise(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
