import { shortenStem, splitName } from './names.ts';
import { trimEndMatching } from './unicode.ts';

/** File systems allow 255 bytes, and a number may be added. */
const MAX_BYTES = 240;
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A name that unpacks as one plain file or folder on Windows, macOS and Linux alike. */
export function portableName(name: string): string {
  const plain = trimEndMatching(name.replace(/[<>:"/\\|?*]/g, '_'), /[. ]/);
  const short = trimEndMatching(fitName(plain, MAX_BYTES), /[. ]/) || '_';
  return RESERVED_ON_WINDOWS.test(short) ? fitName(`_${short}`, MAX_BYTES) : short;
}

/** Truncates text to `maxBytes` of UTF-8, without splitting a character. */
function firstBytes(text: string, maxBytes: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(maxBytes)).read);
}

/** Shortens a name to `maxBytes`. It keeps the extension, and never gives the name a different one. */
export function fitName(name: string, maxBytes: number): string {
  const [stem, suffix] = splitName(name);
  return shortenStem(stem, suffix, (text) => firstBytes(text, maxBytes - Buffer.byteLength(suffix))) + suffix;
}

/** Hands out unique names for one folder of an archive. Names that differ only in case count as equal. */
export class EntryNames {
  private readonly taken = new Set<string>();
  private readonly lastNumbers = new Map<string, number>();

  take(wanted: string): string {
    const first = portableName(wanted);
    const [stem, suffix] = splitName(first);
    let number = this.lastNumbers.get(first.toLowerCase()) ?? 1;
    let name = first;
    while (this.taken.has(name.toLowerCase())) name = `${stem} (${++number})${suffix}`;
    this.lastNumbers.set(first.toLowerCase(), number);
    this.taken.add(name.toLowerCase());
    return name;
  }
}
