import { cleanText } from '../../../shared/lib/names.ts';
import { invalidField } from '../errors.ts';

/** Composing accents makes a text at most this many times shorter. */
const MAX_SHRINKAGE = 4;

/** A one-line text that a person gave, cleaned, and refused by its field's name if it is out of bounds. */
export function parseLine(field: string, given: string, { min = 1, max = 200 } = {}): string {
  const raw = given.trim();
  // A text that cannot come out short enough is refused without the work of cleaning it.
  const text = raw.length > max * MAX_SHRINKAGE ? raw : cleanText(raw.replace(/[\t\r\n]+/g, ' '));
  if (text.length < min || text.length > max) {
    throw invalidField(
      field,
      `The ${field} must have ${min > 0 ? `${min} to` : 'at most'} ${max} characters.`,
    );
  }
  return text;
}
