import { cleanText } from '../../shared/lib/names.ts';
import { invalidField } from '../_core/errors.ts';

const PASSWORD_LENGTH = { min: 8, max: 1000 };
const MAX_EMAIL_LENGTH = 254;

export function normaliseEmail(email: string): string {
  return cleanText(email).toLowerCase();
}

/**
 * Validates an email address and returns its stored form. Addresses under `apps.invalid` and
 * `jwt.invalid` are reserved for apps and for users of an identity provider.
 */
export async function checkEmail(given: string): Promise<string> {
  const email = normaliseEmail(given);
  // Signing in applies the same validation, so every account that is created can sign in.
  const { z } = await import('zod');
  if (
    email.length > MAX_EMAIL_LENGTH ||
    !z.email().safeParse(email).success ||
    /@(apps|jwt)\.invalid$/.test(email)
  )
    throw invalidField('email', 'Enter an email address such as name@example.com.');
  return email;
}

export async function hashPassword(password: string): Promise<string> {
  const { min, max } = PASSWORD_LENGTH;
  if (password.length < min || password.length > max)
    throw invalidField('password', `The password must have ${min} to ${max} characters.`);
  return (await import('better-auth/crypto')).hashPassword(password);
}
