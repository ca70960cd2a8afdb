import { randomBytes } from 'node:crypto';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

export function newId(): string {
  return Bun.randomUUIDv7();
}

/** Check a caller's id with this before using it in a query, since PostgreSQL throws on a malformed UUID. */
export function isId(text: string): boolean {
  return UUID.test(text);
}

/** An unguessable string that is safe in a URL. */
export function newToken(bytes = 16): string {
  return randomBytes(bytes).toString('base64url');
}

export function sha256Hex(data: string | Uint8Array): string {
  return Bun.CryptoHasher.hash('sha256', data, 'hex');
}
