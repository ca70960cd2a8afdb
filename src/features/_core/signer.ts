import { createHmac, timingSafeEqual } from 'node:crypto';
import { AppError } from './errors.ts';

export interface Signer {
  sign(message: string): string;
  verify(message: string, signature: string): boolean;
}

/** The query that lets `subject` be used until `expires`, a time in milliseconds. */
export function expiringQuery(signer: Signer, subject: string, expires: number): string {
  return `expires=${expires}&signature=${signer.sign(`${subject}\n${expires}`)}`;
}

/** Checks such a query, and returns the seconds that it has left. */
export function verifyExpiringQuery(signer: Signer, subject: string, query: URLSearchParams): number {
  const expires = query.get('expires');
  if (!signer.verify(`${subject}\n${expires}`, query.get('signature') ?? '')) {
    throw new AppError(
      'forbidden',
      'invalid_signature',
      'The link was changed or cut short, so its signature does not match.',
    );
  }
  const left = Number(expires) - Date.now();
  if (left <= 0) {
    throw new AppError(
      'forbidden',
      'url_expired',
      `The link expired at ${new Date(Number(expires)).toISOString()}. Ask for a new one.`,
    );
  }
  return Math.floor(left / 1000);
}

/** Each purpose has its own key, so a signature made for one is worthless for another. */
export function createSigner(secret: string, purpose: string): Signer {
  const key = createHmac('sha256', secret).update(purpose).digest();
  const sign = (message: string): string => createHmac('sha256', key).update(message).digest('base64url');
  return {
    sign,
    verify(message, signature) {
      const expected = Buffer.from(sign(message));
      const given = Buffer.from(signature);
      return expected.length === given.length && timingSafeEqual(expected, given);
    },
  };
}
