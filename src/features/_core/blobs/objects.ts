// Reads and writes the plain bytes of one location. All encryption and decryption of stored objects happens
// here.
import { decrypt, decryptRange, encrypt, encryptedSize } from '../encryption/index.ts';
import { errorCode } from '../errors.ts';
import { type ByteRange, type ByteSource, type ReadHints, readChunks } from '../storage/index.ts';
import type { LedgerDeps } from './deps.ts';
import type { Location } from './repositories/locations.ts';

export function isBadCopy(error: unknown): boolean {
  return ['object_missing', 'object_corrupt'].includes(errorCode(error) ?? '');
}

export function storedSize({ keyId, size }: Location & { size: number }): number {
  return keyId ? encryptedSize(size) : size;
}

function unwrapDataKey({ keyring }: LedgerDeps, { keyId, wrappedKey }: Location): Buffer | undefined {
  return keyId && wrappedKey ? keyring.unwrap({ keyId, wrappedKey }) : undefined;
}

/** The location must have a pending row. */
export function writeObject(deps: LedgerDeps, location: Location, source: ByteSource): Promise<void> {
  const key = unwrapDataKey(deps, location);
  const { storage } = deps.stores.get(location.store);
  return storage.put(location.key, key ? encrypt(key, source) : source, { isPending: true });
}

export interface ReadOptions extends ReadHints {
  /**
   * Set this if the caller is done with each chunk before it requests the next, so that one buffer can be
   * reused.
   */
  lent?: boolean;
}

/** To read a range, also pass the `size` of the whole object. */
export function readObject(
  deps: LedgerDeps,
  location: Location,
  range?: ByteRange & { size: number },
  { lent, isBulk }: ReadOptions = {},
): AsyncGenerator<Uint8Array> {
  const { storage } = deps.stores.get(location.store);
  const key = unwrapDataKey(deps, location);
  const read = (part?: ByteRange): AsyncGenerator<Uint8Array> =>
    readChunks(storage, location.key, part && { start: part.start, end: part.end }, { isBulk });
  if (!key) return (lent && storage.lend?.(location.key, range)) || read(range);
  return range ? decryptRange(key, range.size, range, read) : decrypt(key, read());
}
