import { readFileSync } from 'node:fs';

/** Without a byte-order mark, UTF-16 shows in its zero bytes: each ASCII character has one, and UTF-8 text has none. */
export function detectEncoding(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const zerosAt = (parity: number): number =>
    bytes.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (even + odd === 0) return 'utf-8';
  return odd >= even ? 'utf-16le' : 'utf-16be';
}

/** Decodes a settings file, without its byte-order mark. Throws if it is neither UTF-8 nor UTF-16. */
export function decodeSettings(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  // Windows PowerShell's ">>" appends UTF-16 to a UTF-8 file, and a Unix shell's does the reverse.
  if (text.includes('\0') || (encoding !== 'utf-8' && hasUtf8Setting(bytes)))
    throw new Error('it mixes encodings, or is neither UTF-8 nor UTF-16; save it again as UTF-8');
  return text;
}

/** Finds a line such as `NAME=` or `name:` in single bytes, which UTF-16 would spell with zeros between them. */
function hasUtf8Setting(bytes: Uint8Array): boolean {
  return /(?:^|[\n\0]|^\xef\xbb\xbf) *(?:export )?[A-Za-z]\w{0,80}(?:=|: )[^\0\n]*(?:\n|$)/.test(
    Buffer.from(bytes).toString('latin1'),
  );
}

export function readSettingsFile(path: string): string {
  return decodeSettings(readFileSync(path));
}
