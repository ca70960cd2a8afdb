import { cleanText, MAX_NAME_LENGTH } from '../../shared/lib/names.ts';
import { type Actor, confine } from '../_core/auth/index.ts';
import { invalidField } from '../_core/errors.ts';

export interface Place {
  /** Empty at the top, else ends in a slash. */
  folder: string;
  name: string;
}

const MAX_FOLDER_BYTES = 1024;
/** With a token's own folder in front. PostgreSQL indexes a folder beside its parent, in 2,704 bytes for both. */
const MAX_CONFINED_FOLDER_BYTES = 1300;
/** Before it is cleaned. No path within the other limits needs more, even with its accents decomposed. */
const MAX_RAW_LENGTH = 8192;

/** Reads a path. One that is empty or ends in a slash is a folder, in which the file keeps `name`. */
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

/** Reads a path that can only be a folder's, with or without its last slash. */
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

/** Reads a path as this actor means it, who may have only one folder. */
export function placeFor(actor: Actor, path: string, name: string): Place {
  const place = parsePath(path, name);
  return { ...place, folder: confine(actor, place.folder) };
}
