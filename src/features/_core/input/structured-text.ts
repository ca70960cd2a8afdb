// Lists and objects in places that can only hold text, such as a query or a form field.

/** Returns the text itself if it is not JSON, so that the caller's check of the type refuses it. */
export function parseJsonText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** Reads a JSON array, or else items that are separated by commas. */
export function parseListText(text: string): unknown[] {
  const parsed = parseJsonText(text);
  return Array.isArray(parsed) ? parsed : text.split(',');
}
