import type { ByteSource } from '../_core/storage/index.ts';

/** Passes the bytes on, showing each chunk to `see` first. */
export async function* observed(
  body: ByteSource,
  see: (chunk: Uint8Array) => unknown,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of body) {
    await see(chunk);
    yield chunk;
  }
}

/** Call `md5` once, after the body has been read to its end. */
export function withMd5(source: ByteSource): { body: ByteSource; md5(): string } {
  const hasher = new Bun.CryptoHasher('md5');
  return { body: observed(source, (chunk) => hasher.update(chunk)), md5: () => hasher.digest('hex') };
}
