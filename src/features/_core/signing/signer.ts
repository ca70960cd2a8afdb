import { createHmac, timingSafeEqual } from 'node:crypto';
import { AppError } from '../errors.ts';

export interface Signer {
  sign(message: string): string;
  verify(message: string, signature: string): boolean;
}

/** The query that lets `subject` be used until `expires`, a time in milliseconds. */
export function expiringQuery(signer: Signer, subject: string, expires: number): string {
  return `expires=${expires}&signature=${signer.sign(`${subject}\n${expires}`)}`;
}

export function invalidSignature(): AppError {
  return new AppError(
    'invalid_signature',
    'The link was changed or cut short, so its signature does not match.',
  );
}

/** Verifies a query that `expiringQuery` made, and returns when it expires. */
export function verifyExpiringQuery(signer: Signer, subject: string, query: URLSearchParams): number {
  if (!signer.verify(`${subject}\n${query.get('expires')}`, query.get('signature') ?? ''))
    throw invalidSignature();
  const expires = Number(query.get('expires'));
  if (expires <= Date.now()) {
    throw new AppError(
      'url_expired',
      `The link expired at ${new Date(expires).toISOString()}. Ask for a new one.`,
    );
  }
  return expires;
}

/** Each purpose has its own key, so a signature made for one is worthless for another. */
export function deriveSigningKey(secret: string, purpose: string): Buffer {
  return createHmac('sha256', secret).update(purpose).digest();
}

export function createSigner(secret: string, purpose: string, formerSecrets: string[] = []): Signer {
  return signerWithKeys([secret, ...formerSecrets].map((from) => deriveSigningKey(from, purpose)));
}

/** Signs with the first key, and accepts any. */
export function signerWithKeys(accepted: Buffer[]): Signer {
  const signWith = (key: Buffer, message: string): string =>
    createHmac('sha256', key).update(message).digest('base64url');
  const current = accepted[0] as Buffer;
  return {
    sign: (message) => signWith(current, message),
    verify(message, signature) {
      const given = Buffer.from(signature);
      return accepted.some((key) => {
        const expected = Buffer.from(signWith(key, message));
        return expected.length === given.length && timingSafeEqual(expected, given);
      });
    },
  };
}
