import { isUtf8 } from 'node:buffer';
import { invalidField } from '../../_core/errors.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import { readAsText } from '../../uploads/index.ts';
import { invalidSheet } from './limits.ts';

export interface Encoding {
  name: string;
  /** True for a legacy code page, which a file does not declare. */
  isGuessed: boolean;
}

const SAMPLE_BYTES = 4096;
/** In the order of preference. */
const LATIN_CODE_PAGES = ['windows-1252', 'macintosh', 'windows-1250'];
const OTHER_SCRIPTS = /^(Shift_JIS|EUC-|GB18030|Big5|KOI8|windows-125[1356]|ISO-8859-[5678])/i;
/** What a wrong code page produces: a symbol or a capital inside a word, a control, or a rare character. */
const ODDITY =
  /\p{L}[^\p{L}\p{ASCII}’–—\u00a0·]\p{L}|\p{Ll}(?!\p{ASCII})\p{Lu}|[\u0080-\u009fƒˆ˜†‡‰¤¦¨¯¸ˇ˘˙˚˛˝∂∏∑∫◊√≈∆⁄ﬁﬂ\uf8ff]/gu;

/** The bytes around the first characters outside ASCII, which may lie anywhere in the file. */
function sampleNonAscii(bytes: Buffer): Buffer {
  let start = 0;
  while (isUtf8(bytes.subarray(start, start + SAMPLE_BYTES)) && start < bytes.length) start += SAMPLE_BYTES;
  const lineStart = Math.max(start - SAMPLE_BYTES, bytes.lastIndexOf('\n', start) + 1);
  const lines = bytes.toString('latin1', lineStart, start + 16 * SAMPLE_BYTES).split(/[\r\n,;\t]/);
  const unusual = lines.filter((line) => /[\x80-\xff]/.test(line)).join(' ');
  return Buffer.from(unusual.slice(0, SAMPLE_BYTES), 'latin1');
}

export function createDecoder(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding as ConstructorParameters<typeof TextDecoder>[0]);
  } catch {
    throw invalidField('encoding', `"${encoding}" is not a known encoding. Try utf-8 or windows-1252.`);
  }
}

async function guessCodePage(bytes: Buffer): Promise<string> {
  const sample = sampleNonAscii(bytes);
  const raw = sample.toString('latin1');
  const count = (pattern: RegExp): number => raw.match(pattern)?.join('').length ?? 0;
  // Latin text has its accents one or two at a time. Whole words of high bytes are another script.
  if (count(/[\x80-\xff]{3,}/g) * 2 > count(/[\x80-\xff]/g)) {
    const { analyse } = await import('chardet');
    const match = analyse(sample).find(({ name }) => OTHER_SCRIPTS.test(name));
    if (match) return match.name.toLowerCase();
  }
  const oddities = LATIN_CODE_PAGES.map(
    (name) => createDecoder(name).decode(sample).match(ODDITY)?.length ?? 0,
  );
  return LATIN_CODE_PAGES[oddities.indexOf(Math.min(...oddities))] as string;
}

/** Whether most characters outside ASCII are valid UTF-8, which hardly happens in a legacy code page. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const characters =
    sampleNonAscii(bytes)
      .toString()
      .match(/\P{ASCII}/gu) ?? [];
  return characters.filter((character) => character === '\ufffd').length * 2 < characters.length;
}

async function findInvalidLine(bytes: Buffer): Promise<number> {
  for (let line = 1, start = 0; ; line++) {
    await yieldIfBusy();
    const end = bytes.indexOf('\n', start);
    if (end < 0 || !isUtf8(bytes.subarray(start, end))) return line;
    start = end + 1;
  }
}

export async function detectEncoding(bytes: Buffer): Promise<Encoding> {
  const start = bytes.subarray(0, SAMPLE_BYTES);
  // A stray control character in a cell does not make a file binary, or UTF-16.
  const hasFewZeros = start.filter((byte) => byte === 0).length * 20 <= start.length;
  if (hasFewZeros && isUtf8(bytes)) return { name: 'utf-8', isGuessed: false };
  const head = readAsText(start);
  if (!head)
    throw invalidSheet('This file is not a sheet that can be read. Save it as XLSX or as CSV UTF-8.');
  if (head.wide) return { name: head.wide, isGuessed: false };
  if (bytes.toString('hex', 0, 3) === 'efbbbf' || isMostlyUtf8(bytes))
    throw invalidSheet(
      `The file is UTF-8, but line ${await findInvalidLine(bytes)} has a character in another encoding. Type it again, and save the file as CSV UTF-8.`,
    );
  return { name: await guessCodePage(bytes), isGuessed: true };
}
