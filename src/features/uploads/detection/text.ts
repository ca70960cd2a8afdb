import { lookup } from 'mime-types';

export type WideEncoding = 'utf-16le' | 'utf-16be';

/** Types whose files are text, so that a file's extension may claim them. */
const TEXT_TYPES =
  /^(text\/|message\/)|[/+](json5?|xml|yaml|toml|sql|javascript|rtf|postscript|x-subrip|x-sh|x-tex|x-httpd-php|mbox)$/;

/** Text formats whose extension mime-types does not know, or maps to a binary type. */
const MORE_TYPES = new Map([
  ['ndjson', 'application/x-ndjson'],
  ['jsonl', 'application/x-ndjson'],
  ['m3u8', 'application/vnd.apple.mpegurl'],
]);

const TEXT_CONTROLS = new Set([0x08, 0x09, 0x0a, 0x0b, 0x0c, 0x0d, 0x1a, 0x1b, 0x1c, 0x1d, 0x1e, 0x1f]);

function isBinary(code: number): boolean {
  return code < 0x20 && !TEXT_CONTROLS.has(code);
}

/** Recognises UTF-16 by its byte-order mark, or by the zero that Latin text has in every second byte. */
function detectWideEncoding(head: Uint8Array): WideEncoding | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  const sample = head.subarray(0, 256);
  const zeros = (parity: number): number => {
    let count = 0;
    for (let at = parity; at < sample.length; at += 2) if (sample[at] === 0) count++;
    return count;
  };
  if (sample.length < 8) return undefined;
  if (zeros(1) > sample.length * 0.35) return 'utf-16le';
  return zeros(0) > sample.length * 0.35 ? 'utf-16be' : undefined;
}

/** The start of a file as text, or nothing if it is not text. */
export function readAsText(head: Uint8Array): { text: string; wide: WideEncoding | undefined } | undefined {
  const wide = detectWideEncoding(head);
  if (!wide) return head.some(isBinary) ? undefined : { text: new TextDecoder().decode(head), wide };
  const text = new TextDecoder(wide).decode(head, { stream: true });
  return [...text].some((character) => character === '\ufffd' || isBinary(character.charCodeAt(0)))
    ? undefined
    : { text, wide };
}

/** The name of the first element, past any declaration, comment and document type. */
function findRootElement(text: string): string | undefined {
  const token =
    /\s*(?:<\?[\s\S]*?\?>|<!--[\s\S]*?-->|<!DOCTYPE[^>[]*(?:\[[\s\S]*?\]\s*)?>|<(?:[\w.-]+:)?([\w.-]+)[\s>/])/iy;
  for (let match = token.exec(text); match; match = token.exec(text))
    if (match[1]) return match[1].toLowerCase();
  return undefined;
}

/** Text formats cannot be told apart by their bytes, so the extension decides among them. */
export function detectTextType(text: string, extension: string): string {
  if (text.trimStart().startsWith('%PDF-')) return 'application/pdf';
  const claimed = MORE_TYPES.get(extension);
  if (claimed) return claimed;
  const root = findRootElement(text);
  const byExtension = lookup(extension) || '';
  const isTextType = TEXT_TYPES.test(byExtension) && byExtension !== 'image/svg+xml';
  // A page or a component may begin with an <svg> element without being an SVG file.
  if (root === 'svg' && !/^(html?|md|vue|svelte|[jt]sx|php)$/.test(extension)) return 'image/svg+xml';
  if (isTextType) return byExtension;
  if (text.startsWith('{\\rtf')) return 'application/rtf';
  return root === 'html' ? 'text/html' : 'text/plain';
}
