import { isUtf8 } from 'node:buffer';

/** Decodes a name as UTF-8 or, if it is not valid UTF-8, as Windows-1252, which Windows tools often send. */
export function decodeName(bytes: Uint8Array): string {
  return new TextDecoder(isUtf8(bytes) ? 'utf-8' : 'windows-1252').decode(bytes);
}
