import type { Queries } from '../../_core/database/index.ts';
import { listFolders, type Tree } from '../repository.ts';

const PAGE = 50;

/** Yields every folder of a tree, each after those inside it. The caller may delete a folder that it was given. */
export async function* walkFolders(db: Queries, tree: Tree): AsyncGenerator<Tree> {
  for (let after: string | undefined = ''; after !== undefined; ) {
    const children = await listFolders(db, tree, { limit: PAGE, after, isDeep: false });
    for (const { path } of children) yield* walkFolders(db, { ...tree, path });
    after = children[PAGE - 1]?.path;
  }
  yield tree;
}
