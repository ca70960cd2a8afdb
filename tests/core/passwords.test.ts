import { expect, test } from 'bun:test';
import { scryptSync } from 'node:crypto';
import { hashPassword } from '../../src/features/accounts/credentials.ts';
import { PASSWORD } from '../support/client.ts';
import { PASSWORD_HASH } from '../support/passwords.ts';

function expectFullStrength(hash, password) {
  const [salt, key] = hash.split(':');
  expect(scryptSync(password, salt, 64, { N: 16_384, r: 16, maxmem: 2 ** 26 }).toString('hex')).toBe(key);
}

test('the hash that test accounts share is a real one', async () => {
  expect(await hashPassword(PASSWORD)).toBe(PASSWORD_HASH);
  expectFullStrength(PASSWORD_HASH, PASSWORD);
});

test('any other password is hashed with scrypt and a new salt', async () => {
  const password = 'another long password';
  const [first, second] = await Promise.all([hashPassword(password), hashPassword(password)]);
  expect(first).not.toBe(second);
  expectFullStrength(first, password);
});
