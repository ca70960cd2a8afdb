// The STREAM construction of Hoang, Reyhanitabar, Rogaway and Vizár (2015), with AES-256-GCM. Each chunk's
// nonce holds its number and whether it is the last, so reordered, missing or truncated chunks are detected.
import { createCipheriv, createDecipheriv } from 'node:crypto';
import { KiB } from '../../../shared/lib/bytes.ts';
import { AppError } from '../errors.ts';
import type { ByteRange, ByteSource } from '../storage/index.ts';

const CHUNK = 64 * KiB;
const TAG = 16;
const SEALED_CHUNK = CHUNK + TAG;

function chunkCount(size: number): number {
  return Math.max(1, Math.ceil(size / CHUNK));
}

export function encryptedSize(size: number): number {
  return size + chunkCount(size) * TAG;
}

export function plainSize(encrypted: number): number {
  return encrypted - Math.ceil(encrypted / SEALED_CHUNK) * TAG;
}

function chunkNonce(number: number, isLast: boolean): Buffer {
  const nonce = Buffer.alloc(12);
  nonce.writeUIntBE(number, 5, 6);
  nonce[11] = Number(isLast);
  return nonce;
}

export function seal(key: Uint8Array, nonce: Uint8Array, plain: Uint8Array): Buffer {
  const cipher = createCipheriv('aes-256-gcm', key, nonce);
  return Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

export function unseal(key: Uint8Array, nonce: Uint8Array, sealed: Uint8Array): Buffer {
  try {
    const decipher = createDecipheriv('aes-256-gcm', key, nonce, { authTagLength: TAG });
    const plain = decipher.setAuthTag(sealed.subarray(-TAG)).update(sealed.subarray(0, -TAG));
    decipher.final();
    return plain;
  } catch (cause) {
    throw new AppError('object_corrupt', 'The encrypted bytes were changed or cut short.', {
      cause,
    });
  }
}

/**
 * Yields chunks of `size` bytes. The last may be shorter or empty. Each chunk is valid only until the next
 * is requested.
 */
async function* splitIntoChunks(
  source: ByteSource,
  size: number,
): AsyncGenerator<{ bytes: Buffer; isLast: boolean }> {
  const buffer = Buffer.allocUnsafe(size);
  let filled = 0;
  for await (const chunk of source) {
    for (let taken = 0; taken < chunk.length; ) {
      if (filled === size) {
        yield { bytes: buffer, isLast: false };
        filled = 0;
      }
      const piece = chunk.subarray(taken, taken + size - filled);
      buffer.set(piece, filled);
      filled += piece.length;
      taken += piece.length;
    }
  }
  yield { bytes: buffer.subarray(0, filled), isLast: true };
}

/** `key` must never encrypt anything else. */
export async function* encrypt(key: Uint8Array, source: ByteSource): AsyncGenerator<Uint8Array> {
  let number = 0;
  for await (const { bytes, isLast } of splitIntoChunks(source, CHUNK))
    yield seal(key, chunkNonce(number++, isLast), bytes);
}

export async function* decrypt(key: Uint8Array, source: ByteSource): AsyncGenerator<Uint8Array> {
  let number = 0;
  for await (const { bytes, isLast } of splitIntoChunks(source, SEALED_CHUNK))
    yield unseal(key, chunkNonce(number++, isLast), bytes);
}

/**
 * Decrypts a range of an object whose plain length is `size`. `read` is called for the encrypted chunks
 * that cover the range.
 */
export async function* decryptRange(
  key: Uint8Array,
  size: number,
  { start, end }: ByteRange,
  read: (range: ByteRange) => ByteSource,
): AsyncGenerator<Uint8Array> {
  const last = Math.floor(end / CHUNK);
  let number = Math.floor(start / CHUNK);
  const source = read({
    start: number * SEALED_CHUNK,
    end: Math.min((last + 1) * SEALED_CHUNK, encryptedSize(size)) - 1,
  });
  for await (const { bytes, isLast } of splitIntoChunks(source, SEALED_CHUNK)) {
    // If the data ends early, its last chunk is decrypted as the final one, which fails and so reveals the
    // truncation.
    const isFinal = number === chunkCount(size) - 1 || (isLast && number < last);
    const plain = unseal(key, chunkNonce(number, isFinal), bytes);
    yield plain.subarray(Math.max(0, start - number * CHUNK), end + 1 - number * CHUNK);
    number++;
  }
}
