// A CSV file has no types, so a spreadsheet runs `=1+1` and turns `007` into 7. An apostrophe in
// front keeps such a cell as text. Reading removes exactly the apostrophes that writing adds.

const FORMULA = /^'*\s*[=+\-@]|^'*[\t\r]/;
const NUMBER_OR_DATE = /^'*(?:\d[\d.,/: -]*|\d+(?:\.\d+)?e[+-]?\d+)$/i;
/** A whole number that a spreadsheet shows as it was written. */
const SAFE_NUMBER = /^(?:0|[1-9]\d{0,10})$/;
/** How other programs keep leading zeros: `="007"`. */
const TEXT_FORMULA = /^="([^"]*)"$/;

export function protectCell(text: string, { numbers = true } = {}): string {
  const isAtRisk = FORMULA.test(text) || (numbers && NUMBER_OR_DATE.test(text) && !SAFE_NUMBER.test(text));
  return isAtRisk ? `'${text}` : text;
}

export function unprotectCell(text: string): string {
  if (text.startsWith("'") && (FORMULA.test(text) || NUMBER_OR_DATE.test(text))) return text.slice(1);
  return text.startsWith('="') ? (TEXT_FORMULA.exec(text)?.[1] ?? text) : text;
}
