import { firstCharacters, normalizeText, trimEndMatching } from './unicode.ts';

export const MAX_NAME_LENGTH = 255;
const MAX_EXTENSION_LENGTH = 16;

/** Control characters, and the direction marks that can make `gpj.exe` read as `exe.jpg`. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/**
 * Removes unprintable characters and normalises to NFC, so that a name from macOS equals the same name
 * typed elsewhere.
 */
export function cleanText(text: string): string {
  return normalizeText(text.toWellFormed().replace(UNPRINTABLE, '')).trim();
}

/** `photo.final.JPG` gives `photo.final` and `.JPG`; `logs.tar.gz` gives `logs` and `.tar.gz`. */
export function splitName(name: string): [stem: string, suffix: string] {
  // The first character is never part of the suffix, and one that is longer than this is refused below.
  const end = name.slice(Math.max(1, name.length - MAX_EXTENSION_LENGTH - '.tar'.length));
  const suffix = /(\.tar)?\.[^.\s]+$/i.exec(end)?.[0] ?? '';
  return suffix && suffix.length <= MAX_EXTENSION_LENGTH
    ? [name.slice(0, -suffix.length), suffix]
    : [name, ''];
}

/**
 * Returns the extension in lower case, without the dot. Trailing dots and spaces are ignored, as Windows
 * drops them.
 */
export function fileExtension(name: string): string {
  const trimmed = trimEndMatching(name, /[.\s]/);
  const dot = trimmed.lastIndexOf('.');
  return dot < 0 ? '' : trimmed.slice(dot + 1).toLowerCase();
}

/**
 * Shortens the stem of a name with `cut`. Where no suffix follows, the cut could uncover one, as in
 * `report.exe` from `report.exercises-of-the-week`. The dots then become underscores.
 */
export function shortenStem(stem: string, suffix: string, cut: (stem: string) => string): string {
  const kept = cut(stem);
  if (kept === stem || suffix) return kept;
  return (/\s/.test(fileExtension(kept)) ? kept : kept.replaceAll('.', '_')).trimEnd();
}

/** Adds `tag` before the extension, shortening the stem if the name would grow too long. */
export function tagName(name: string, tag: string): string {
  const [stem, suffix] = splitName(name);
  const room = MAX_NAME_LENGTH - tag.length - suffix.length;
  return shortenStem(stem, suffix, (text) => firstCharacters(text, room)) + tag + suffix;
}

/**
 * Cleans a file name from a client. The result has no folders or unprintable characters, and is never
 * empty.
 */
export function cleanName(sent: string): string {
  const path = trimEndMatching(sent.replace(UNPRINTABLE, ''), /[/\\\s]/);
  const name = cleanText(path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1));
  return /^\.*$/.test(name) ? 'file' : tagName(name, '');
}

/** Whether this is a file that an operating system leaves in folders, which nobody means to upload. */
export function isLitter(name: string): boolean {
  return /^(\.DS_Store|Thumbs\.db|desktop\.ini|\._.*)$/i.test(name);
}
