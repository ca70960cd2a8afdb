import { ancestorPaths, parentPath } from '../../src/features/assets/paths.ts';
import { toColumns } from '../../src/features/assets/repositories/assets.ts';

const BATCH = 500;

export async function insertAll(db, table, rows, conflict) {
  for (let start = 0; start < rows.length; start += BATCH) {
    const insert = db.insertInto(table).values(rows.slice(start, start + BATCH));
    await (conflict ? insert.onConflict(conflict) : insert).execute();
  }
}

/** Writes folder rows, and adds to the totals of those that exist. */
export function seedFolders(db, { organisationId, bucketId, ownerId }, totals) {
  const rows = totals.map((row) => ({
    organisationId,
    bucketId,
    ownerId,
    parent: parentPath(row.path),
    files: 0,
    bytes: 0,
    ...row,
  }));
  return insertAll(db, 'folders', rows, (conflict) =>
    conflict.columns(['bucketId', 'path', 'ownerId']).doUpdateSet((row) => ({
      files: row('folders.files', '+', row.ref('excluded.files')),
      bytes: row('folders.bytes', '+', row.ref('excluded.bytes')),
    })),
  );
}

/**
 * Writes copies of an asset straight to the database, with their folders. Each of `files` is a path,
 * or an object with a `path` and other columns. Returns the ids.
 */
export async function seedFiles(db, { id }, files) {
  const template = await db.selectFrom('assets').selectAll().where('id', '=', id).executeTakeFirstOrThrow();
  const totals = new Map();
  const rows = files.map((file) => {
    const { path, ...columns } = typeof file === 'string' ? { path: file } : file;
    const folder = parentPath(path);
    const place = { folder, name: path.slice(folder.length) };
    const row = { ...template, ...place, id: Bun.randomUUIDv7(), urlKey: crypto.randomUUID(), ...columns };
    for (const above of row.trashedAt ? [] : ancestorPaths(folder)) {
      const total = totals.getOrInsert(above, { path: above, files: 0, bytes: 0 });
      total.files++;
      total.bytes += row.size;
    }
    return toColumns(row);
  });
  await db.transaction().execute(async (trx) => {
    await insertAll(trx, 'assets', rows);
    await seedFolders(trx, template, [...totals.values()]);
  });
  return rows.map((row) => row.id);
}

/** Adds assets to a package, straight in the database. */
export function seedDocuments(db, { organisationId }, packageId, assetIds) {
  const rows = assetIds.map((assetId) => ({ id: Bun.randomUUIDv7(), organisationId, packageId, assetId }));
  return insertAll(db, 'packageDocuments', rows);
}
