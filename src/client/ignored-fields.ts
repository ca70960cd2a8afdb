/** Fields of a successful request that had no effect, most often because of a misspelt name. */
export interface IgnoredFields {
  method: string;
  /** Without the query. */
  path: string;
  fields: string[];
}

const MAX_REMEMBERED_WARNINGS = 100;

function decodeField(encoded: string): string {
  try {
    return decodeURIComponent(encoded);
  } catch {
    return encoded;
  }
}

/** Reads the header `Stowage-Ignored-Fields`. */
export function parseIgnoredFields(header: string | null): string[] {
  return (header ?? '')
    .split(',')
    .map((name) => decodeField(name.trim()))
    .filter(Boolean);
}

/** The default handler. It warns once for each set of fields, so that a loop does not flood the log. */
export function createIgnoredFieldsWarning(): (ignored: IgnoredFields) => void {
  const warned = new Set<string>();
  return ({ method, path, fields }) => {
    const names = fields.map((field) => JSON.stringify(field)).join(', ');
    const key = `${method} ${names}`;
    if (warned.has(key)) return;
    if (warned.size >= MAX_REMEMBERED_WARNINGS) warned.clear();
    warned.add(key);
    console.warn(
      `Stowage ignored ${names} in ${method} ${path}. See /api/docs for the fields that it takes.`,
    );
  };
}
