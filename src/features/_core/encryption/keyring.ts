import { createHmac, randomBytes } from 'node:crypto';
import { settingError } from '../config/index.ts';
import { seal, unseal } from './stream.ts';

/** An object's own key, encrypted with the master key that `keyId` names. */
export interface WrappedKey {
  keyId: string;
  wrappedKey: string;
}

const NONCE = 12;

function deriveKeyId(master: Uint8Array): string {
  return createHmac('sha256', master).update('stowage key id').digest('hex').slice(0, 16);
}

/** The master keys. The first one wraps new data keys, and the others only unwrap existing ones. */
export class Keyring {
  /** Unset while encryption is off. */
  readonly currentId: string | undefined;
  private readonly masters: Map<string, Uint8Array>;

  constructor(masters: Uint8Array[]) {
    this.masters = new Map(masters.map((master) => [deriveKeyId(master), master]));
    this.currentId = masters[0] && deriveKeyId(masters[0]);
  }

  has(keyId: string): boolean {
    return this.masters.has(keyId);
  }

  /** Returns a new wrapped data key, or undefined while encryption is off. */
  newKey(): WrappedKey | undefined {
    return this.currentId ? this.wrap(randomBytes(32)) : undefined;
  }

  unwrap({ keyId, wrappedKey }: WrappedKey): Buffer {
    const bytes = Buffer.from(wrappedKey, 'base64');
    return unseal(this.require(keyId), bytes.subarray(0, NONCE), bytes.subarray(NONCE));
  }

  rewrap(wrapped: WrappedKey): WrappedKey {
    return this.wrap(this.unwrap(wrapped));
  }

  require(keyId: string): Uint8Array {
    const master = this.masters.get(keyId);
    if (master) return master;
    throw settingError(
      `ENCRYPTION_KEY must be the key that the files were encrypted with, but it is ${this.currentId ? 'another' : 'not set'}. While changing keys, put the old one in PREVIOUS_ENCRYPTION_KEYS.`,
    );
  }

  private wrap(key: Uint8Array): WrappedKey {
    const keyId = this.currentId ?? '';
    const nonce = randomBytes(NONCE);
    const wrappedKey = Buffer.concat([nonce, seal(this.require(keyId), nonce, key)]).toString('base64');
    return { keyId, wrappedKey };
  }
}
