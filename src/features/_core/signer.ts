import { createHmac, timingSafeEqual } from 'node:crypto';

export interface Signer {
  sign(message: string): string;
  verify(message: string, signature: string): boolean;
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
