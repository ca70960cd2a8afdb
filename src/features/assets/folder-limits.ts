// Folders take room in the database, which no plan counts. These limits apply only to new folders,
// so whatever exists can still be filled, renamed, restored and deleted.
import type { Queries, Row } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { ancestorPaths, checkFolderLength } from './paths.ts';
import {
  countOwnedFiles,
  countOwnedFolders,
  countOwnedFoldersAt,
  folderExists,
} from './repositories/folders.ts';

export const MAX_FOLDER_DEPTH = 64;
/** An account can have this many folders, plus one for each of its files. */
const BASE_FOLDERS = 10_000;
/** A file may always bring this many new folders. So an app with a folder for each upload is never stopped. */
const FOLDERS_WITH_A_FILE = 4;

type NewFolder = Pick<Row<'folders'>, 'bucketId' | 'ownerId' | 'path'>;

export function folderDepth(path: string): number {
  return path.split('/').length - 1;
}

export function requireDepth(path: string, field: string): void {
  const depth = folderDepth(path);
  if (depth > MAX_FOLDER_DEPTH)
    throw invalidField(
      field,
      `Folders can be nested ${MAX_FOLDER_DEPTH} levels deep, and this would make ${depth}.`,
      'folder_too_deep',
    );
}

async function requireRoom(
  db: Queries,
  { bucketId, ownerId, path }: NewFolder,
  field: string,
  alwaysAllowed: number,
): Promise<void> {
  const depth = folderDepth(path);
  if (depth <= alwaysAllowed) return;
  if (depth > MAX_FOLDER_DEPTH && !(await folderExists(db, bucketId, path))) requireDepth(path, field);
  const added = depth - (await countOwnedFoldersAt(db, bucketId, ownerId, ancestorPaths(path)));
  if (added <= alwaysAllowed) return;
  const wanted = added + (await countOwnedFolders(db, ownerId));
  if (wanted <= BASE_FOLDERS) return;
  const limit = BASE_FOLDERS + (await countOwnedFiles(db, ownerId, wanted - BASE_FOLDERS));
  if (wanted > limit)
    throw new AppError(
      'too_many_folders',
      `This account can have ${limit} folders: ${BASE_FOLDERS}, and one more for each of its files. Delete some empty folders first.`,
      { details: { field, limit } },
    );
}

/** Throws unless the account may make the folder, and those above it that are missing. */
export function requireRoomForFolder(db: Queries, folder: NewFolder, field = 'path'): Promise<void> {
  checkFolderLength(folder.path);
  return requireRoom(db, folder, field, 0);
}

/** Throws unless the account may make the missing folders on the path of a new or moved file. */
export function requireRoomForFile(db: Queries, folder: NewFolder): Promise<void> {
  return requireRoom(db, folder, 'path', FOLDERS_WITH_A_FILE);
}
