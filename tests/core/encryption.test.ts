import { expect, test } from 'bun:test';
import { createCipheriv, randomBytes } from 'node:crypto';
import fc from 'fast-check';
import {
  decrypt,
  decryptRange,
  encrypt,
  encryptedSize,
  plainSize,
} from '../../src/features/_core/encryption/stream.ts';

const CHUNK = 65_536;
const SEALED = CHUNK + 16;
const key = Buffer.alloc(32, 7);
const all = async (chunks) => Buffer.concat(await Array.fromAsync(chunks));
const rangeOf = (sealed, size, range) =>
  all(decryptRange(key, size, range, ({ start, end }) => [sealed.subarray(start, end + 1)]));
const nearEdge = fc
  .tuple(fc.integer({ min: 0, max: 3 }), fc.integer({ min: -2, max: 2 }))
  .map(([chunks, off]) => Math.max(0, chunks * CHUNK + off));

test('any size and any range come back, however the bytes were cut', () =>
  fc.assert(
    fc.asyncProperty(nearEdge, nearEdge, nearEdge, nearEdge, async (size, cut, a, b) => {
      const plain = randomBytes(size);
      const sealed = await all(encrypt(key, [plain.subarray(0, cut), plain.subarray(cut)]));
      expect([sealed.length, plainSize(sealed.length)]).toEqual([encryptedSize(size), size]);
      expect((await all(decrypt(key, [sealed.subarray(0, cut), sealed.subarray(cut)]))).equals(plain)).toBe(
        true,
      );
      const [start, end] = [Math.min(a, b, size - 1), Math.min(Math.max(a, b), size - 1)];
      if (size > 0)
        expect((await rangeOf(sealed, size, { start, end })).equals(plain.subarray(start, end + 1))).toBe(
          true,
        );
    }),
    { seed: 8, numRuns: 200 },
  ));

test('the format is the one that the manual states', async () => {
  const chunk = (nonce, plain) => {
    const cipher = createCipheriv('aes-256-gcm', key, Buffer.from(nonce, 'hex'));
    return Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  };
  const expected = Buffer.concat([
    chunk('000000000000000000000000', Buffer.alloc(CHUNK)),
    chunk('000000000000000000000101', Buffer.alloc(1)),
  ]);
  expect((await all(encrypt(key, [Buffer.alloc(CHUNK + 1)]))).equals(expected)).toBe(true);
});

test.each(
  Object.entries({
    'cut at a chunk': (sealed) => sealed.subarray(0, 2 * SEALED),
    'cut within a chunk': (sealed) => sealed.subarray(0, SEALED + 5),
    emptied: (sealed) => sealed.subarray(0, 0),
    'changed in a bit': (sealed) => sealed.with(SEALED + 9, sealed[SEALED + 9] ^ 1),
    'put out of order': (sealed) =>
      Buffer.concat([
        sealed.subarray(SEALED, 2 * SEALED),
        sealed.subarray(0, SEALED),
        sealed.subarray(2 * SEALED),
      ]),
  }),
)('bytes that were %s are noticed, whole or by range', async (_, damage) => {
  const size = 3 * CHUNK;
  const damaged = damage(await all(encrypt(key, [randomBytes(size)])));
  await expect(all(decrypt(key, [damaged]))).rejects.toMatchObject({ code: 'object_corrupt' });
  await expect(rangeOf(damaged, size, { start: 5, end: size - 5 })).rejects.toMatchObject({
    code: 'object_corrupt',
  });
});
