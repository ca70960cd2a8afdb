import { fold } from '../../shared/lib/text.ts';
import { sha256Hex } from '../_core/ids.ts';
import type { Analysis } from '../_core/images/index.ts';

// Every prefix of a word is stored as its own term. A prefix search is then an exact look-up, which the
// indexes of both databases can do without collecting all the words that start with the prefix.

/**
 * Separates the terms of an asset's name and description from those of its content, which then need not
 * be built again when the asset is renamed or moved. No search can match it.
 */
const CONTENT_MARK = '|';
/** Keeps rows small and indexing quick for a text of mostly distinct words, such as a list of codes. */
const MAX_CONTENT_TERMS = 30_000;
const PASSAGES = /.{1,2000}(?= |$)|.{1,2000}/gu;
const MAX_TERM = 16;
const MAX_SORT_NAME = 120;
const NUMBER_WIDTH = 12;
const UNSPACED = '\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Hangul}\\p{sc=Thai}';
const RUNS = new RegExp(
  `([[\\p{L}\\p{M}\\p{N}]&&[${UNSPACED}]]+)|[[\\p{L}\\p{M}\\p{N}]--[${UNSPACED}]]+|\\p{Extended_Pictographic}`,
  'gv',
);

function splitIntoRuns(text: string): { letters: string[]; isUnspaced: boolean }[] {
  // Each distinct word is read once: folding can turn one ligature into four words.
  const words = [...new Set(fold(text).split(' '))].join(' ');
  return [...words.matchAll(RUNS)].map(([run, unspaced]) => ({
    letters: [...run],
    isUnspaced: unspaced !== undefined,
  }));
}

/** Scripts such as Chinese do not mark where words begin, so every pair of adjacent characters is a term. */
function letterPairs(letters: string[]): string[] {
  return letters.slice(1).map((letter, at) => letters[at] + letter);
}

function listPrefixes(letters: string[]): string[] {
  let prefix = '';
  return letters.slice(0, MAX_TERM).map((letter) => {
    prefix += letter;
    return prefix;
  });
}

/**
 * Returns the term that stands for a tag. It is longer than any word's term, so a text search cannot
 * match it.
 */
export function tagTerm(tag: string): string {
  return `tag${sha256Hex(fold(tag)).slice(0, MAX_TERM)}`;
}

export function parseQueryTerms(query: string): string[] {
  return splitIntoRuns(query).flatMap(({ letters, isUnspaced }) =>
    isUnspaced && letters.length > 1 ? letterPairs(letters) : letters.slice(0, MAX_TERM).join(''),
  );
}

function listTerms(text: string): string[] {
  return splitIntoRuns(text).flatMap(({ letters, isUnspaced }) =>
    isUnspaced ? [...letters, ...letterPairs(letters)] : listPrefixes(letters),
  );
}

/** Builds the terms of an image's caption and of a PDF's text. */
export function buildContentTerms(analysis: Analysis | undefined): string {
  const words = `${analysis?.metadata.caption ?? ''} ${analysis?.text ?? ''}`.split(/\s+/);
  const terms = new Set<string>();
  for (const [passage] of [...new Set(words)].join(' ').matchAll(PASSAGES)) {
    for (const term of listTerms(passage)) terms.add(term);
    if (terms.size >= MAX_CONTENT_TERMS) break;
  }
  return [...terms].join(' ');
}

/** Returns the part of an asset's stored terms that `buildContentTerms` made. */
export function extractContentTerms(searchTerms: string): string {
  return searchTerms.split(`${CONTENT_MARK} `)[1] ?? '';
}

export function buildSearchTerms(
  {
    name,
    title,
    alt,
    tags,
  }: {
    name: string;
    title: string;
    alt: string;
    tags: string[];
  },
  contentTerms = '',
): string {
  const text = [name, title, alt, ...tags].join(' ');
  // `summerSale2024` is also found by `sale` and by `2024`.
  const apart = text.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=\d)|(?<=\d)(?=\p{L})/gu, ' ');
  const terms = listTerms(apart === text ? text : `${text} ${apart}`);
  const ownTerms = new Set([...terms, ...tags.map(tagTerm)]);
  return [...ownTerms, ...(contentTerms ? [CONTENT_MARK, contentTerms] : [])].join(' ');
}

/** Builds a sort key that ignores case and accents, and puts 2 before 10. */
export function buildSortName(name: string): string {
  return [...fold(name).replace(/\d+/g, (digits) => digits.padStart(NUMBER_WIDTH, '0'))]
    .slice(0, MAX_SORT_NAME)
    .join('');
}
