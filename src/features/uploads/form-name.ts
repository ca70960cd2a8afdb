import { decodeExtended } from 'content-disposition';
import { decodeName } from '../_core/input/file-names.ts';

/** Reads line by line, because most of `opening` is usually the file itself. */
function findFileHeader(opening: Buffer): string {
  for (let start = 0, end = opening.indexOf('\r\n'); end >= 0; end = opening.indexOf('\r\n', start)) {
    const line = opening.toString('latin1', start, end);
    if (/^content-disposition:.*\bname="?file"?;/i.test(line)) return line;
    start = end + 2;
  }
  return '';
}

/**
 * Returns the file name that the form's sender meant. The parser ignores `filename*` when `filename` comes
 * first, and reads every name as UTF-8, so both cases are read again from the form's `opening` bytes.
 */
export function sentName(parsed: string, opening: Buffer): string {
  const header = findFileHeader(opening);
  const extended = decodeExtended(/;\s*filename\*=([^;\s"]+)\s*$/i.exec(header)?.[1] ?? '');
  if (extended) return extended;
  const legacy = parsed.includes('\ufffd') ? /filename="([^"]*)"/i.exec(header)?.[1] : undefined;
  const name = legacy ? decodeName(Buffer.from(legacy, 'latin1')) : parsed;
  // Browsers write a quote and the line breaks as escapes, and nothing else.
  return name.replace(/%(22|0D|0A)/g, (sequence) => decodeURIComponent(sequence));
}
