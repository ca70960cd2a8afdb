import { cleanText } from '../../shared/lib/names.ts';
import { invalidField } from './errors.ts';

/** A one-line text that a person gave, cleaned, and refused by its field's name if it is out of bounds. */
export function label(field: string, given: string, { min = 1, max = 200 } = {}): string {
  const text = cleanText(given.replace(/[\t\r\n]+/g, ' '));
  if (text.length < min || text.length > max) {
    throw invalidField(
      field,
      `The ${field} must have ${min > 0 ? `${min} to` : 'at most'} ${max} characters.`,
    );
  }
  return text;
}
