import { splitName } from '../../shared/lib/names.ts';

/** File systems allow 255 bytes, and a number may be added. */
const MAX_BYTES = 240;
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** A name that unpacks as one plain file or folder on Windows, macOS and Linux alike. */
export function portableName(name: string): string {
  const plain = name.replace(/[<>:"/\\|?*]/g, '_').replace(/[. ]+$/, '') || '_';
  return fitName(RESERVED_ON_WINDOWS.test(plain) ? `_${plain}` : plain, MAX_BYTES);
}

/** Shortens a name to so many bytes, and keeps its extension. */
export function fitName(name: string, maxBytes: number): string {
  const [stem, suffix] = splitName(name);
  const kept = [...stem];
  while (Buffer.byteLength(kept.join('') + suffix) > maxBytes) kept.pop();
  return kept.join('') + suffix;
}

/** The names in one folder of an archive, kept apart even where letter case does not count. */
export class EntryNames {
  private readonly taken = new Set<string>();
  private readonly lastNumbers = new Map<string, number>();

  take(wanted: string): string {
    const first = portableName(wanted);
    const [stem, suffix] = splitName(first);
    let number = this.lastNumbers.get(first) ?? 1;
    let name = first;
    while (this.taken.has(name.toLowerCase())) name = `${stem} (${++number})${suffix}`;
    this.lastNumbers.set(first, number);
    this.taken.add(name.toLowerCase());
    return name;
  }
}
