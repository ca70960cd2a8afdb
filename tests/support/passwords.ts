// Hashing a password is slow on purpose, and nearly every test makes an account. So the test process remembers
// one real hash of the tests' own password. Every other password and hash goes through scrypt as usual.
// The product has no part in this, and any other process accepts the same hash.
import { mock } from 'bun:test';
import * as scrypt from '@better-auth/utils/password';
import { PASSWORD } from './client.ts';

export const PASSWORD_HASH =
  '53db9bb728ff239872799ae919d69b52:cefd857525dc657ac124204c3e375e82eae8c7e606e6a4c8907b69469b337c6bba5472493905032f993517791d151c76058add33179907540a1809f6b697c176';

const { hashPassword, verifyPassword } = scrypt;

mock.module('@better-auth/utils/password', () => ({
  hashPassword: async (password) => (password === PASSWORD ? PASSWORD_HASH : hashPassword(password)),
  verifyPassword: async (hash, password) =>
    (hash === PASSWORD_HASH && password === PASSWORD) || verifyPassword(hash, password),
}));
