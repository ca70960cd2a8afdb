// The database remembers which local folders have had a marker. Without that, the bare mount point
// of a store that holds no files yet would look like a new store.
import type { Database } from '../../database/index.ts';

export async function readMarkedFolders({ queries }: Database): Promise<string[]> {
  const row = await queries.selectFrom('installation').select('markedFolders').executeTakeFirstOrThrow();
  return row.markedFolders ?? [];
}

export function addMarkedFolders(database: Database, folders: string[]): Promise<void> {
  return database.transact(async (trx) => {
    const row = await trx
      .selectFrom('installation')
      .select('markedFolders')
      .forUpdate()
      .executeTakeFirstOrThrow();
    const all = new Set([...(row.markedFolders ?? []), ...folders]);
    await trx
      .updateTable('installation')
      .set({ markedFolders: JSON.stringify([...all]) })
      .execute();
  });
}
