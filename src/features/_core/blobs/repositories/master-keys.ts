import type { LedgerDeps } from '../deps.ts';

const PAGE = 500;

/** Throws unless the keyring has the master key of every stored object. Returns the keys on record. */
export async function requireStoredKeys({
  database: { queries: db },
  keyring,
}: Pick<LedgerDeps, 'database' | 'keyring'>): Promise<{ id: string }[]> {
  const known = await db.selectFrom('encryptionKeys').select('id').execute();
  for (const { id } of known.filter(({ id }) => !keyring.has(id)))
    if (await db.selectFrom('blobLocations').select('id').where('keyId', '=', id).limit(1).executeTakeFirst())
      keyring.require(id);
  return known;
}

/** Like `requireStoredKeys`, and then records the current key. */
export async function requireKeys(deps: LedgerDeps): Promise<void> {
  const known = await requireStoredKeys(deps);
  const { currentId } = deps.keyring;
  if (currentId && !known.some(({ id }) => id === currentId))
    await deps.database.queries
      .insertInto('encryptionKeys')
      .values({ id: currentId })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
}

/** Wraps every object's key with the current master key, and retires the others. No object is touched. */
export async function rewrapKeys(
  { database, keyring }: LedgerDeps,
  onProgress: (count: number) => void,
): Promise<number> {
  const old = await database.queries
    .selectFrom('encryptionKeys')
    .select('id')
    .where('id', '<>', keyring.currentId ?? '')
    .execute();
  let count = 0;
  for (const { id: keyId } of old) {
    for (let more = PAGE; more > 0; onProgress(count)) {
      more = await database.transact(async (trx) => {
        // The lock blocks any process that still writes with this key. Once the row is deleted, its writes
        // fail.
        await trx.selectFrom('encryptionKeys').select('id').where('id', '=', keyId).forUpdate().execute();
        const rows = await trx
          .selectFrom('blobLocations')
          .select(['id', 'wrappedKey'])
          .where('keyId', '=', keyId)
          .limit(PAGE)
          .forUpdate()
          .execute();
        for (const { id, wrappedKey } of rows)
          await trx
            .updateTable('blobLocations')
            .set(keyring.rewrap({ keyId, wrappedKey: wrappedKey ?? '' }))
            .where('id', '=', id)
            .execute();
        if (rows.length === 0) await trx.deleteFrom('encryptionKeys').where('id', '=', keyId).execute();
        return rows.length;
      });
      count += more;
    }
  }
  return count;
}
