import { cleanText, MAX_NAME_LENGTH } from '../../shared/lib/names.ts';
import { type Actor, confine } from '../_core/auth/index.ts';
import { invalidField } from '../_core/errors.ts';

export interface Place {
  /** Empty for the top level. Any other folder ends in a slash. */
  folder: string;
  name: string;
}

export const MAX_FOLDER_BYTES = 1024;
/**
 * The limit including the folder that a token is confined to. A PostgreSQL index entry holds at most
 * 2,704 bytes, and one index contains both a folder's path and its parent's.
 */
const MAX_CONFINED_FOLDER_BYTES = 1300;
/** The limit on a path as it was sent. A path within the other limits fits, even with decomposed accents. */
const MAX_RAW_LENGTH = 8192;

/**
 * Splits a path into folder and name. If the path is empty or ends in a slash, `name` is used as the
 * name.
 */
function parsePath(path: string, name: string): Place {
  if (path.length > MAX_RAW_LENGTH)
    throw invalidField('path', `A path can have at most ${MAX_RAW_LENGTH} characters.`, 'invalid_path');
  const parts = path.split(/[/\\]/).map(cleanText);
  if (parts.includes('..')) throw invalidField('path', 'A path cannot contain "..".', 'invalid_path');
  if (parts.some((part) => [...part].length > MAX_NAME_LENGTH)) {
    throw invalidField(
      'path',
      `A name in a path can have at most ${MAX_NAME_LENGTH} characters.`,
      'invalid_path',
    );
  }
  const isNamed = (part: string | undefined): part is string => Boolean(part) && part !== '.';
  const last = parts.pop();
  const folder = parts
    .filter(isNamed)
    .map((part) => `${part}/`)
    .join('');
  if (Buffer.byteLength(folder) > MAX_FOLDER_BYTES) {
    throw invalidField(
      'path',
      `The folders of a path can take at most ${MAX_FOLDER_BYTES} bytes.`,
      'invalid_path',
    );
  }
  return { folder, name: isNamed(last) ? last : name };
}

/** Parses a folder's path, with or without a trailing slash. */
export function parseFolder(path: string): string {
  return parsePath(`${path}/`, '').folder;
}

/** Refuses to put anything new into a folder whose full path is too long for the database. */
export function checkFolderLength(folder: string): void {
  if (Buffer.byteLength(folder) <= MAX_CONFINED_FOLDER_BYTES) return;
  throw invalidField(
    'path',
    `Together with the token's own folder, the folders of a path can take at most ${MAX_CONFINED_FOLDER_BYTES} bytes.`,
    'invalid_path',
  );
}

/** Parses a path and, if the actor is confined to one folder, places it inside that folder. */
export function placeFor(actor: Actor, path: string, name: string): Place {
  const place = parsePath(path, name);
  return { ...place, folder: confine(actor, place.folder) };
}

export function parentPath(path: string): string {
  return path.slice(0, path.lastIndexOf('/', path.length - 2) + 1);
}

/** Returns the paths of a folder and all its ancestors, starting at the top. */
export function ancestorPaths(path: string): string[] {
  return path ? [...ancestorPaths(parentPath(path)), path] : [];
}

/** The name of the empty file that stands for an S3 key such as `photos/`. The library shows only its folder. */
export const FOLDER_MARKER = '.stowage-folder';

export function isFolderMarker({ name, size }: { name: string; size: number }): boolean {
  return name === FOLDER_MARKER && size === 0;
}
