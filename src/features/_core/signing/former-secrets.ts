import { hkdfSync } from 'node:crypto';
import { CompactEncrypt, compactDecrypt } from 'jose';
import type { Queries } from '../database/index.ts';
import * as repository from './repository.ts';

// Former secrets are encrypted with the current one. The database alone therefore cannot be used to sign
// links, and changing APP_SECRET still invalidates every link.

function deriveKey(secret: string): Uint8Array {
  return new Uint8Array(hkdfSync('sha256', secret, '', 'former-secrets', 32));
}

export function sealFormerSecrets(secret: string, former: string[]): Promise<string> {
  const others = Buffer.from(JSON.stringify(former.filter((candidate) => candidate !== secret)));
  return new CompactEncrypt(others)
    .setProtectedHeader({ alg: 'dir', enc: 'A256GCM' })
    .encrypt(deriveKey(secret));
}

export async function readFormerSecrets(db: Queries, secret: string): Promise<string[]> {
  const formerSecrets = await repository.readSealedSecrets(db);
  const opened = formerSecrets
    ? await compactDecrypt(formerSecrets, deriveKey(secret)).catch(() => undefined)
    : undefined;
  return opened ? JSON.parse(Buffer.from(opened.plaintext).toString()) : [];
}
