import { join } from 'node:path';
import type { LedgerDeps } from './deps.ts';
import { readableCopies } from './read-copies.ts';

/** Says whether a blob's best copy is in a local store and, if it is sound and not encrypted, gives its path. */
export async function locateBlob(
  deps: Pick<LedgerDeps, 'database' | 'stores'>,
  blobId: string,
): Promise<{ isLocal: boolean; path?: string }> {
  const [copy] = await readableCopies(deps, blobId);
  if (!copy) return { isLocal: true };
  const { config, storage } = deps.stores.get(copy.store);
  if (config.driver !== 'local') return { isLocal: false };
  if (copy.keyId || copy.damage) return { isLocal: true };
  const [root, otherRoot] = config.roots;
  const path =
    root && !otherRoot ? join(root, copy.key) : await storage.locate?.(copy.key).catch(() => undefined);
  return { isLocal: true, path };
}
