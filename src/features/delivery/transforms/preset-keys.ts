// Whoever knows an asset's URL key can ask for its clean picture. A link that serves a preset alone
// therefore carries that key encrypted, under a secret that differs for each preset.
import { createCipheriv, createDecipheriv, createHmac } from 'node:crypto';

export const PRESET_FILE_NAME = 'preset.webp';

/** A URL key is 16 random bytes, which is exactly one AES block, so it needs no chaining mode or padding. */
const CIPHER = 'aes-256-ecb';

function presetSecret(secret: Buffer, preset: string): Buffer {
  return createHmac('sha256', secret).update(`preset-link\n${preset}`).digest();
}

export function encryptUrlKey(secret: Buffer, preset: string, urlKey: string): string {
  const cipher = createCipheriv(CIPHER, presetSecret(secret, preset), null).setAutoPadding(false);
  return Buffer.concat([cipher.update(urlKey, 'base64url'), cipher.final()]).toString('base64url');
}

/** With another secret or preset than the link was made for, the result is a random key that no asset has. */
export function decryptUrlKey(secret: Buffer, preset: string, encrypted: string): string {
  const cipher = createDecipheriv(CIPHER, presetSecret(secret, preset), null).setAutoPadding(false);
  return Buffer.concat([cipher.update(encrypted, 'base64url'), cipher.final()]).toString('base64url');
}
