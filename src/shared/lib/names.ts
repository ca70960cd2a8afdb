export const MAX_NAME_LENGTH = 255;
const MAX_EXTENSION_LENGTH = 16;

/** Control characters, and the direction marks that can make `gpj.exe` read as `exe.jpg`. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Composes accents too, so that a name from macOS equals the same name typed elsewhere. */
export function cleanText(text: string): string {
  return text.toWellFormed().replace(UNPRINTABLE, '').normalize('NFC').trim();
}

/** `photo.final.JPG` gives `photo.final` and `.JPG`; `logs.tar.gz` gives `logs` and `.tar.gz`. */
export function splitName(name: string): [stem: string, suffix: string] {
  const suffix = /(?<=.)(\.tar)?\.[^.\s]+$/i.exec(name)?.[0] ?? '';
  return suffix && suffix.length <= MAX_EXTENSION_LENGTH
    ? [name.slice(0, -suffix.length), suffix]
    : [name, ''];
}

/** Lower case, without the dot. Trailing dots and spaces do not count, as Windows drops them. */
export function extensionOf(name: string): string {
  return /\.([^.]+)$/.exec(name.replace(/[.\s]+$/, ''))?.[1]?.toLowerCase() ?? '';
}

/** Adds `tag` before the extension, shortening the stem if the name would grow too long. */
export function tagName(name: string, tag: string): string {
  const [stem, suffix] = splitName(name);
  const room = MAX_NAME_LENGTH - tag.length - suffix.length;
  return [...stem].slice(0, room).join('') + tag + suffix;
}

/** A name as some client sent it, made fit to show: no folders, nothing unprintable, never empty. */
export function cleanName(sent: string): string {
  const name = sent.split(/[/\\]/).map(cleanText).findLast(Boolean) ?? '';
  return /^\.*$/.test(name) ? 'file' : tagName(name, '');
}

/** What operating systems leave in folders, and nobody means to upload. */
export function isLitter(name: string): boolean {
  return /^(\.DS_Store|Thumbs\.db|desktop\.ini|\._.*)$/i.test(name);
}
