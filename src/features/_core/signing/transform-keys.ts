import type { Queries } from '../database/index.ts';
import * as repository from './repository.ts';
import { deriveSigningKey } from './signer.ts';

/**
 * Returns the keys that sign public transforms, the current one first. They give access to nothing private,
 * so the database can store them, and public URLs survive a change of the secret.
 */
export async function loadTransformKeys(db: Queries, secrets: string[]): Promise<Buffer[]> {
  const derived = secrets.map((secret) => deriveSigningKey(secret, 'public-transform').toString('hex'));
  const kept = await repository.listTransformKeys(db);
  for (const key of derived.filter((key) => !kept.includes(key)))
    await repository.insertTransformKey(db, key);
  return [...new Set([...derived, ...kept])].map((key) => Buffer.from(key, 'hex'));
}
