// Checks on what a caller asks to send. Without them, JavaScript turns any value into text such as
// "[object Object]", which would be stored as the file.
import { StowageError } from './errors.ts';

/** Such as `Blob` or `Promise`. Unlike `instanceof`, this also knows a value from another frame or VM context. */
export function typeName(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

export function hasMethod(value: unknown, name: PropertyKey): boolean {
  return typeof (value as Record<PropertyKey, unknown> | null | undefined)?.[name] === 'function';
}

function isStream(value: unknown): boolean {
  return ['pipe', 'getReader', Symbol.asyncIterator].some((name) => hasMethod(value, name));
}

/** An imitation, such as a polyfill's, does not count: `fetch` and `new Blob` would not read its bytes. */
export function isNativeBlob(value: unknown): value is Blob {
  if (value instanceof Blob) return true;
  try {
    Blob.prototype.slice.call(value, 0, 0);
    return true;
  } catch {
    return false;
  }
}

export function isBytes(value: unknown): value is ArrayBufferLike | ArrayBufferView {
  return ArrayBuffer.isView(value) || ['ArrayBuffer', 'SharedArrayBuffer'].includes(typeName(value));
}

export function readBytes(source: ArrayBufferLike | ArrayBufferView): Uint8Array<ArrayBuffer> {
  try {
    const bytes = ArrayBuffer.isView(source)
      ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
      : new Uint8Array(source);
    // A Blob cannot be made from shared memory.
    return typeName(bytes.buffer) === 'ArrayBuffer' ? (bytes as Uint8Array<ArrayBuffer>) : bytes.slice();
  } catch {
    throw new StowageError(
      0,
      'invalid_file',
      'The buffer was transferred elsewhere, and holds no bytes any more.',
    );
  }
}

/** The body and headers of a JSON request. Throws for a value that JSON would misrepresent, as it does a Blob by `{}`. */
export function jsonBody(body: unknown): { body: string; headers: Record<string, string> } {
  const isData = ['Object', 'Array'].includes(typeName(body));
  if (isData && !isStream(body) && !hasMethod(body, 'then'))
    return { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } };
  throw new StowageError(
    0,
    'invalid_body',
    `The body must be a plain object or an array, but has the type ${typeName(body)}. To send a file, use upload().`,
  );
}
