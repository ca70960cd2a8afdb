import type { Queries } from '../database/index.ts';
import { deriveSigningKey } from './signer.ts';

/**
 * The keys of public transforms, the current one first. They open nothing private, so the database
 * may keep them, and a public URL then outlives the secret that signed it.
 */
export async function loadTransformKeys(db: Queries, secrets: string[]): Promise<Buffer[]> {
  const derived = secrets.map((secret) => deriveSigningKey(secret, 'public-transform').toString('hex'));
  const kept = (await db.selectFrom('transformKeys').select('key').execute()).map((row) => row.key);
  for (const key of derived.filter((key) => !kept.includes(key)))
    await db
      .insertInto('transformKeys')
      .values({ key })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  return [...new Set([...derived, ...kept])].map((key) => Buffer.from(key, 'hex'));
}
