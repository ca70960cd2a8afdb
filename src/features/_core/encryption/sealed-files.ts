import { type ByteRange, type ByteSource, readChunks } from '../storage/index.ts';
import type { LocalStorage } from '../storage/local.ts';
import type { Keyring, WrappedKey } from './keyring.ts';
import { decrypt, decryptRange, encrypt, plainSize } from './stream.ts';

const ID_LENGTH = 16;
/** The master key's id in hexadecimal, then the wrapped key in base64. */
const HEADER = ID_LENGTH + 80;

/**
 * Encrypted files that start with their own wrapped key, because no database row holds it. The image cache
 * and backups use them.
 */
export class SealedFiles {
  constructor(
    private readonly files: LocalStorage,
    private readonly keyring: Keyring,
  ) {}

  async put(name: string, source: ByteSource): Promise<void> {
    const wrapped = this.keyring.newKey();
    if (!wrapped) throw new Error('Encryption is off');
    const key = this.keyring.unwrap(wrapped);
    async function* sealed({ keyId, wrappedKey }: WrappedKey): AsyncGenerator<Uint8Array> {
      yield Buffer.from(keyId + wrappedKey);
      yield* encrypt(key, source);
    }
    await this.files.put(name, sealed(wrapped));
  }

  /** The plain size and the key of a file, if there is one. */
  async stat(name: string): Promise<(WrappedKey & { size: number }) | undefined> {
    const found = await this.files.stat(name);
    if (!found || found.size <= HEADER) return undefined;
    const chunks = await Array.fromAsync(readChunks(this.files, name, { start: 0, end: HEADER - 1 }));
    const header = Buffer.concat(chunks).toString('latin1');
    return {
      keyId: header.slice(0, ID_LENGTH),
      wrappedKey: header.slice(ID_LENGTH),
      size: plainSize(found.size - HEADER),
    };
  }

  read(name: string, found: WrappedKey & { size: number }, range?: ByteRange): AsyncIterable<Uint8Array> {
    const key = this.keyring.unwrap(found);
    const body = ({ start, end }: ByteRange): ByteSource =>
      readChunks(this.files, name, { start: start + HEADER, end: end + HEADER });
    return range
      ? decryptRange(key, found.size, range, body)
      : decrypt(key, body({ start: 0, end: Number.POSITIVE_INFINITY }));
  }
}
