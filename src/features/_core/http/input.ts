import { formatBytes, MiB } from '../../../shared/lib/bytes.ts';
import { AppError } from '../errors.ts';
import { decodeName } from '../input/file-names.ts';

const MAX_BODY = 1 * MiB;
/** More than the largest custom metadata can hold. Each field costs far more time than its few bytes suggest. */
const MAX_FIELDS = 25_000;

export function readMediaType(request: Request): string {
  return (request.headers.get('content-type') ?? '').split(';', 1)[0]?.trim().toLowerCase() ?? '';
}

export function declaredLength(request: Request): number | undefined {
  const length = request.headers.get('content-length');
  return length === null ? undefined : Number(length);
}

async function readLimitedText(request: Request): Promise<string> {
  const check = (size: number): void => {
    if (size > MAX_BODY)
      throw new AppError('body_too_large', `This route takes a body of at most ${formatBytes(MAX_BODY)}.`);
  };
  check(declaredLength(request) ?? 0);
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    check(size);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

/** Counts a body's fields before it is parsed, by the global pattern that each of them matches. */
function checkFieldCount(text: string, field: RegExp): void {
  for (let count = 1; field.test(text); count++) {
    if (count > MAX_FIELDS)
      throw new AppError('body_too_large', `A body can have at most ${MAX_FIELDS} fields.`);
  }
}

/** Reads the fields of an HTML form, or JSON under any Content-Type, since curl labels JSON as a form by default. */
export async function parseBody(request: Request): Promise<unknown> {
  const text = (await readLimitedText(request)).trim();
  if (text === '') return {};
  if (readMediaType(request) === 'application/x-www-form-urlencoded' && !text.startsWith('{')) {
    checkFieldCount(text, /[^&]+/g);
    return Object.fromEntries(new URLSearchParams(text));
  }
  checkFieldCount(text, /"\s*:/g);
  try {
    return JSON.parse(text);
  } catch {
    throw new AppError('malformed_json', 'The body is not valid JSON.');
  }
}

/** Undoes a URL's escapes, and reads the bytes as `decodeName` does. A `%` that starts no escape stays. */
export function percentDecode(text: string): string {
  const bytes = text.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return decodeName(Buffer.from(bytes, 'latin1'));
}

export function parseQuery(request: Request): Map<string, string> {
  const decode = (text: string): string => percentDecode(text.replaceAll('+', ' '));
  const pairs = new URL(request.url).search.slice(1).split('&').filter(Boolean);
  return new Map(
    pairs.map((pair) => {
      const [name = '', ...value] = pair.split('=');
      return [decode(name), decode(value.join('='))];
    }),
  );
}
