import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { AppError, errorCode } from '../errors.ts';
import { diskFault } from './types.ts';

/** The object at a store's root that names the database which the store belongs to. */
export const MARKER_KEY = '.stowage-marker';

/** Throws unless the folder has this marker at this moment. A bare mount point has none. */
export async function requireMarkerFile(root: string, expected: string): Promise<void> {
  const found = await readFile(join(root, MARKER_KEY), 'utf8').catch((error) =>
    errorCode(error) === 'ENOENT' ? '' : diskFault(error),
  );
  if (found.trim() !== expected)
    throw new AppError(
      'store_mismatch',
      "A folder of the store no longer has this database's marker: is its disk mounted? Nothing is written to it or deleted from it.",
      { cause: new Error(`The marker in ${root} is missing or names another database`) },
    );
}
