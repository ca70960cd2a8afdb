import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { deriveSigningKey } from '../../_core/signing/signer.ts';

const CIPHER = 'aes-256-gcm';
const NONCE_LENGTH = 12;
const TAG_LENGTH = 16;

/** Encrypts S3 secrets under APP_SECRET. Each is bound to its access key, so it cannot be moved to another row. */
export class SecretCipher {
  private readonly current: Buffer;
  private readonly keys: Buffer[];

  constructor(appSecret: string, formerAppSecrets: string[]) {
    const derive = (secret: string): Buffer => deriveSigningKey(secret, 's3-keys');
    this.current = derive(appSecret);
    this.keys = [this.current, ...formerAppSecrets.map(derive)];
  }

  encrypt(accessKey: string, secret: string): string {
    const nonce = randomBytes(NONCE_LENGTH);
    const cipher = createCipheriv(CIPHER, this.current, nonce);
    cipher.setAAD(Buffer.from(accessKey));
    return Buffer.concat([nonce, cipher.update(secret), cipher.final(), cipher.getAuthTag()]).toString(
      'base64',
    );
  }

  /** Nothing if neither the current APP_SECRET nor a former one fits. */
  decrypt(accessKey: string, encrypted: string): { secret: string; isOutdated: boolean } | undefined {
    const bytes = Buffer.from(encrypted, 'base64');
    for (const key of this.keys) {
      try {
        const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_LENGTH));
        decipher.setAAD(Buffer.from(accessKey)).setAuthTag(bytes.subarray(-TAG_LENGTH));
        const plain = [decipher.update(bytes.subarray(NONCE_LENGTH, -TAG_LENGTH)), decipher.final()];
        return { secret: Buffer.concat(plain).toString(), isOutdated: key !== this.current };
      } catch {
        // Another secret encrypted it.
      }
    }
    return undefined;
  }
}
