type NormalForm = 'NFC' | 'NFD' | 'NFKD';

/** Unicode's own bound for real text (UAX #15, the Stream-Safe Text Format). */
const MAX_MARKS_IN_A_ROW = 30;
/** All that normalising may reorder: marks, the two half-width voicing signs, and characters newer than this engine. */
const MARKS = /[\p{M}\p{Cn}\uff9e\uff9f]+/gu;

/**
 * `String.normalize` in linear time; use it for all text from a caller. The built-in one sorts each run of
 * combining marks in quadratic time, so a run longer than any language needs is left as it is.
 */
export function normalizeText(text: string, form: NormalForm = 'NFC'): string {
  if (text.length <= MAX_MARKS_IN_A_ROW) return text.normalize(form);
  let result = '';
  let position = 0;
  for (const { 0: marks, index } of text.matchAll(MARKS)) {
    if (marks.length <= MAX_MARKS_IN_A_ROW) continue;
    result += text.slice(position, index).normalize(form) + marks;
    position = index + marks.length;
  }
  return result + text.slice(position).normalize(form);
}

/** Removes the last characters for as long as they match. A pattern such as `/x+$/` would take quadratic time. */
export function trimEndMatching(text: string, character: RegExp): string {
  let end = text.length;
  while (end > 0 && character.test(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

/** The first `count` code points, without reading the rest. */
export function firstCharacters(text: string, count: number): string {
  return text.length <= count ? text : [...text.slice(0, count * 2)].slice(0, count).join('');
}
