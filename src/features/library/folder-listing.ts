// The index holds folders in the order of their paths. To sort them as people expect, or to search them,
// they are read a window at a time.
import type { Page } from '../../shared/api/page.ts';
import { fold } from '../../shared/lib/text.ts';
import type { Actor } from '../_core/auth/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { type PageRequest, pageSize } from '../_core/input/paging.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { buildSortName, parentPath, parseFolder } from '../assets/index.ts';
import { nameCustomerFolders } from './customer-folders.ts';
import { listFolders, type Tree } from './repository.ts';
import type { Folder } from './schemas.ts';

export interface FolderQuery extends PageRequest {
  /** Words to find in the names of the folders at any depth. */
  q?: string;
  /** A subfolder's whole name, in any letter case. */
  name?: string;
}

const WINDOW = 1000;
/** A folder with more subfolders lists them by path, and a search reads no more than this many. */
const MAX_SORTED = 20_000;
/** Marks the cursor of a listing in natural order. No path begins with a slash. */
const NATURAL = '/';

export function presentFolder(path: string, files: number, size: number): Folder {
  return { path, name: path.slice(parentPath(path).length, -1), files, size };
}

function sortKey({ displayName, name, path }: Folder): string {
  return `${buildSortName(displayName ?? name)}\0${path}`;
}

function buildMatcher({ q = '', name }: FolderQuery): (folder: Folder) => boolean {
  const words = fold(q).split(/\s+/).filter(Boolean);
  const wanted = name?.normalize().trim().toLowerCase();
  return (folder) =>
    (!wanted || folder.name.toLowerCase() === wanted) &&
    words.every((word) => fold(folder.displayName ?? folder.name).includes(word));
}

export async function listFolderPage(
  db: Queries,
  actor: Actor,
  tree: Tree,
  query: FolderQuery,
): Promise<Page<Folder>> {
  const { cursor = '', q, name } = query;
  const limit = pageSize(query);
  const isSearch = Boolean(q?.trim());
  const isFiltered = isSearch || Boolean(name);

  async function read(after: string, count: number): Promise<Folder[]> {
    const rows = await listFolders(db, tree, { after, limit: count, isDeep: isSearch });
    const folders = rows.map(({ path, files, size }) => presentFolder(path, files, size));
    return nameCustomerFolders(db, actor, folders);
  }

  function toPage(folders: Folder[], prefix: string): Page<Folder> {
    const last = folders.length > limit ? folders[limit - 1] : undefined;
    return { items: folders.slice(0, limit), nextCursor: last ? prefix + last.path : null };
  }

  if (cursor && !cursor.startsWith(NATURAL) && !isFiltered)
    return toPage(await read(parseFolder(cursor), limit + 1), '');

  const previous = cursor ? [presentFolder(parseFolder(cursor), 0, 0)] : [];
  const [afterKey = ''] = (await nameCustomerFolders(db, actor, previous)).map(sortKey);
  const matches = buildMatcher(query);
  let best: { key: string; folder: Folder }[] = [];
  for (let after = '', seen = 0; ; seen += WINDOW) {
    if (seen >= MAX_SORTED && !cursor && !isFiltered) return toPage(await read('', limit + 1), '');
    if (seen >= MAX_SORTED && isFiltered) break;
    await yieldIfBusy();
    const window = await read(after, WINDOW);
    const keyed = window.filter(matches).map((folder) => ({ key: sortKey(folder), folder }));
    best = [...best, ...keyed.filter(({ key }) => key > afterKey)]
      .sort((a, b) => (a.key < b.key ? -1 : 1))
      .slice(0, limit + 1);
    if (window.length < WINDOW) break;
    after = window.at(-1)?.path ?? '';
  }
  return toPage(
    best.map(({ folder }) => folder),
    NATURAL,
  );
}
