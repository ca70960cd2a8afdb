import type { Queries } from '../database/index.ts';

export async function readSealedSecrets(db: Queries): Promise<string | null> {
  return (await db.selectFrom('installation').select('formerSecrets').executeTakeFirstOrThrow())
    .formerSecrets;
}

export async function listTransformKeys(db: Queries): Promise<string[]> {
  return (await db.selectFrom('transformKeys').select('key').execute()).map((row) => row.key);
}

export async function insertTransformKey(db: Queries, key: string): Promise<void> {
  await db
    .insertInto('transformKeys')
    .values({ key })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
