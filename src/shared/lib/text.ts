import { normalizeText } from './unicode.ts';

/** Letters that Unicode does not take apart, and that people type as these. */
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

/** For comparing without regard to case, accents or full-width forms. */
export function fold(text: string): string {
  const unaccented = normalizeText(text, 'NFKD').replace(/[\u0300-\u036f]+/g, '');
  return normalizeText(unaccented)
    .toLowerCase()
    .replace(/[ßæœøłđıς]/g, (letter) => PLAIN_LETTERS[letter] ?? letter);
}

export function pluralise(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
