import { cleanText } from '../../../shared/lib/names.ts';
import { invalidField } from '../errors.ts';

/** Composing accents makes a text at most this many times shorter. */
const MAX_SHRINKAGE = 4;

/** Cleans a one-line text field. If it is too short or too long, throws an error that names the field. */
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
