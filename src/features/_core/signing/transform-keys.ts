import type { Queries } from '../database/index.ts';
import * as repository from './repository.ts';
import { deriveSigningKey } from './signer.ts';

/**
 * The keys of public transforms, the current one first. They open nothing private, so the database
 * may keep them, and a public URL then outlives the secret that signed it.
 */
export async function loadTransformKeys(db: Queries, secrets: string[]): Promise<Buffer[]> {
  const derived = secrets.map((secret) => deriveSigningKey(secret, 'public-transform').toString('hex'));
  const kept = await repository.listTransformKeys(db);
  for (const key of derived.filter((key) => !kept.includes(key)))
    await repository.insertTransformKey(db, key);
  return [...new Set([...derived, ...kept])].map((key) => Buffer.from(key, 'hex'));
}
