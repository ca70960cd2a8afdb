import { hkdfSync } from 'node:crypto';
import { CompactEncrypt, compactDecrypt } from 'jose';
import type { Queries } from '../database/index.ts';
import * as repository from './repository.ts';

// Sealed with the current secret, so that the database alone cannot be used to sign links, and so
// that changing APP_SECRET still ends every link.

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
