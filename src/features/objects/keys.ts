// An S3 key can be any text, while a path in the library is tidy. An asset has both where they differ.
import { cleanText, MAX_NAME_LENGTH, tagName } from '../../shared/lib/names.ts';
import { firstCharacters } from '../../shared/lib/unicode.ts';
import { type Actor, confine, confinedFolder } from '../_core/auth/index.ts';
import { AppError } from '../_core/errors.ts';
import { FOLDER_MARKER, MAX_FOLDER_BYTES, MAX_FOLDER_DEPTH } from '../assets/index.ts';

export const MAX_KEY_BYTES = 1024;

/** Where a key is kept. */
export interface KeyPlace {
  /** With the actor's own folder in front, if the actor has only one. */
  key: string;
  folder: string;
  name: string;
}

/** Whether both databases can hold the text. */
export function isStorable(text: string): boolean {
  return text.isWellFormed() && !text.includes('\0');
}

function tidyName(segment: string): string {
  const name = cleanText(segment);
  if (name === '..') return '__';
  if (name === '.') return '';
  return [...name].length > MAX_NAME_LENGTH ? tagName(name, '') : name;
}

/** A key that is a valid path gives that same path. */
function tidyPath(home: string, relativeKey: string): Omit<KeyPlace, 'key'> {
  const segments = relativeKey.split(/[/\\]/);
  const name = tidyName(segments.pop() ?? '') || (relativeKey.endsWith('/') ? FOLDER_MARKER : 'file');
  const room = MAX_FOLDER_DEPTH - (home.split('/').length - 1);
  let folder = '';
  for (const segment of segments.map(tidyName).filter(Boolean).slice(0, Math.max(0, room))) {
    const longer = `${folder}${firstCharacters(segment, MAX_NAME_LENGTH)}/`;
    if (Buffer.byteLength(longer) > MAX_FOLDER_BYTES) break;
    folder = longer;
  }
  return { folder: home + folder, name };
}

/** For a write. Like a path, a key outside the actor's own folder is taken to lie inside it. */
export function placeKey(actor: Actor, given: string): KeyPlace {
  const size = Buffer.byteLength(given);
  if (size > MAX_KEY_BYTES)
    throw new AppError('key_too_long', `A key can have ${MAX_KEY_BYTES} bytes, and this one has ${size}.`);
  if (!given || !isStorable(given))
    throw new AppError(
      'invalid_path',
      'A key must be UTF-8 text that is not empty and has no NUL character.',
    );
  const home = confinedFolder(actor);
  const key = confine(actor, given);
  return { key, ...tidyPath(home, key.slice(home.length)) };
}
