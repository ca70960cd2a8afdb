import { decodeExtended } from 'content-disposition';
import { decodeName } from '../_core/input/file-names.ts';

/**
 * Returns the file name that the form's sender meant. The parser ignores `filename*` when `filename` comes
 * first, and reads every name as UTF-8, so both cases are read again from the form's `opening` bytes.
 */
export function sentName(parsed: string, opening: Buffer): string {
  const lines = opening.toString('latin1').split('\r\n');
  const header = lines.find((line) => /^content-disposition:.*\bname="?file"?;/i.test(line)) ?? '';
  const extended = decodeExtended(/;\s*filename\*=([^;\s"]+)\s*$/i.exec(header)?.[1] ?? '');
  if (extended) return extended;
  const legacy = parsed.includes('\ufffd') ? /filename="([^"]*)"/i.exec(header)?.[1] : undefined;
  const name = legacy ? decodeName(Buffer.from(legacy, 'latin1')) : parsed;
  // Browsers write a quote and the line breaks as escapes, and nothing else.
  return name.replace(/%(22|0D|0A)/g, (sequence) => decodeURIComponent(sequence));
}
