import type { Queries } from '../database/index.ts';
import type { StoredObject } from '../storage/index.ts';
import type { LedgerDeps } from './deps.ts';
import { examine, type OnRead } from './examine.ts';
import { ForeignFolders } from './foreign-folders.ts';
import { MARKER_KEY } from './marker.ts';
import { storedSize } from './objects.ts';
import { type Copy, listCopiesInStore } from './repositories/copies.ts';
import { abandonWrite } from './repositories/locations.ts';
import { isKnownKey } from './repositories/stores.ts';
import type { Store } from './stores.ts';

export interface ScanOptions {
  /** Hash every object, not only those that look wrong. */
  deep: boolean;
  /** Resume the scan after this key. */
  after?: { store: string; key: string };
  onRead?: OnRead;
}

export interface Scanned extends StoredObject {
  store: string;
  /** `foreign` is reported once for a folder that holds another store, installation or backup. */
  verdict: 'sound' | 'missing' | 'corrupt' | 'stray' | 'foreign';
}

const PAGE = 1000;

async function* storedCopies(db: Queries, store: string, after: string): AsyncGenerator<Copy> {
  for (let last: string | undefined = after; last !== undefined; ) {
    const page: Copy[] = await listCopiesInStore(db, store, last, PAGE);
    yield* page;
    last = page.at(-1)?.key;
  }
}

/**
 * A row is created before its object and deleted after it. An object that still exists after no row was
 * found is therefore a stray.
 */
async function isStray({ database }: LedgerDeps, { name, storage }: Store, key: string): Promise<boolean> {
  if (key === MARKER_KEY) return false;
  return !(await isKnownKey(database.queries, name, key)) && (await storage.stat(key)) !== null;
}

/**
 * Compares the database's list of objects with the store's, a page at a time. Each difference is checked
 * again before it is reported, so concurrent uploads and deletions cannot cause a false finding.
 */
async function* scanStore(
  deps: LedgerDeps,
  store: Store,
  after: string,
  { deep, onRead }: ScanOptions,
): AsyncGenerator<Scanned> {
  await store.marker.verify({ afresh: true });
  const rows = storedCopies(deps.database.queries, store.name, after);
  const objects = store.storage.list('', after)[Symbol.asyncIterator]();
  const nextRow = async (): Promise<Copy | undefined> => (await rows.next()).value;
  const nextObject = async (): Promise<StoredObject | undefined> => (await objects.next()).value;
  const foreignFolders = new ForeignFolders(store.storage);
  const reported = new Set<string>();

  for (let row = await nextRow(), object = await nextObject(); row || object; ) {
    if (object && (!row || object.key < row.key)) {
      const folder = object.key === MARKER_KEY ? undefined : await foreignFolders.containing(object.key);
      if (folder === undefined) {
        if (await isStray(deps, store, object.key)) yield { ...object, store: store.name, verdict: 'stray' };
      } else if (!reported.has(folder)) {
        reported.add(folder);
        yield { store: store.name, key: folder, size: 0, verdict: 'foreign' };
      }
      object = await nextObject();
    } else if (row) {
      const listed = object?.key === row.key ? object : undefined;
      const looksSound = listed?.size === storedSize(row) && !row.damage;
      const damage = looksSound && !deep ? null : await examine(deps, row, onRead);
      yield { store: store.name, key: row.key, size: row.size, verdict: damage ?? 'sound' };
      if (listed) object = await nextObject();
      row = await nextRow();
    }
  }
}

export async function* scan(deps: LedgerDeps, options: ScanOptions): AsyncGenerator<Scanned> {
  const { after = { store: '', key: '' } } = options;
  for (const store of deps.stores.all.filter(({ name }) => name >= after.store))
    yield* scanStore(deps, store, store.name === after.store ? after.key : '', options);
}

/** Gives a stray a `deleting` row, and deletes it in the usual way. Returns whether it was deleted. */
export async function removeStray(deps: LedgerDeps, stray: Pick<Scanned, 'store' | 'key'>): Promise<boolean> {
  // Check the marker and the folder again, since a store may have been mounted or created here after the
  // scan.
  const { marker, storage } = deps.stores.get(stray.store);
  await marker.verify({ afresh: true });
  if ((await new ForeignFolders(storage).containing(stray.key)) !== undefined) return false;
  return (await deps.disposal.deleteNow(await abandonWrite(deps.database.queries, stray))) > 0;
}
