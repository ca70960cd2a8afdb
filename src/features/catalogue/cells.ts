// Reads single cells. Each function throws an `AppError` whose message says what to correct.
import { parseBoolean } from '../../shared/lib/booleans.ts';
import { fold } from '../../shared/lib/text.ts';
import { AppError } from '../_core/errors.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { htmlToText } from './html.ts';
import type { SheetLayout } from './schemas.ts';
import { DATE_CELL } from './sheet/read-xlsx.ts';

const MAX_DESCRIPTION = 50_000;
const MAX_URL_LENGTH = 2000;
const SPREADSHEET_ERROR = /^#(N\/A|REF!|VALUE!|NAME\?|DIV\/0!|NUM!|NULL!)$/;
const YES = 'y x published publish active live visible public ja wahr oui vrai si verdadero'.split(' ');
const NO =
  'n -1 draft unpublished archived unlisted inactive hidden private pending nein falsch non faux falso'.split(
    ' ',
  );

function refuse(message: string): never {
  throw new AppError('invalid_field', message);
}

export function shorten(text: string, length = 80): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

/** Whether this is what a spreadsheet makes of a long number, such as 1.23E+12. */
export function isScientific(sku: string): boolean {
  return /^\d(?:[.,]\d+)?E\+\d+$|^\d[.,]\d+E\d\d$/i.test(sku);
}

export function readLine(label: string, cell: string, max: number): string {
  if (cell === DATE_CELL)
    refuse(
      `The spreadsheet has turned this ${label} into a date. Format the column as text, and type it again.`,
    );
  if (SPREADSHEET_ERROR.test(cell)) refuse(`The cell holds the spreadsheet error ${cell}.`);
  return parseLine(label, cell, { min: 0, max });
}

export function readDescription(cell: string, layout: SheetLayout): string {
  const lines = cell.replace(/\r\n?/g, '\n');
  // WooCommerce writes a line break as a backslash and an "n".
  const source = layout === 'woocommerce' ? lines.replace(/(?<!\\)\\n/g, '\n') : lines;
  const text = (layout === 'stowage' ? source : htmlToText(source)).replaceAll('\0', '').toWellFormed();
  if (text === DATE_CELL) refuse('The spreadsheet has turned this description into a date.');
  if (text.length > MAX_DESCRIPTION)
    refuse(`The description must have at most ${MAX_DESCRIPTION} characters.`);
  return text;
}

/** An empty cell leaves the product as it is. */
export function readPublished(cell: string): boolean | undefined {
  const word = fold(cell.slice(0, 40)).replace(/[.,]0+$/, '');
  if (!word) return undefined;
  if (YES.includes(word) || NO.includes(word)) return YES.includes(word);
  return parseBoolean(word) ?? refuse(`"${shorten(cell)}" does not say whether to publish. Write yes or no.`);
}

/** A cell may list several URLs. A comma inside a URL does not end it. */
export function splitUrls(cell: string): string[] {
  const parts = cell.split(/[\n\r]|[\s,;|](?=https?:\/\/)/i);
  return parts
    .map((part) =>
      part
        .trim()
        .replace(/[,;|]$/, '')
        .trim(),
    )
    .filter(Boolean);
}

export function readUrl(text: string): string {
  const url = URL.parse(text.startsWith('//') ? `https:${text}` : text);
  if (!url || !/^https?:$/.test(url.protocol))
    refuse(
      `"${shorten(text)}" is not a web address, so this image is left out. It must begin with https://.`,
    );
  url.hash = '';
  if (url.href.length > MAX_URL_LENGTH) refuse(`An image URL can have at most ${MAX_URL_LENGTH} characters.`);
  return url.href;
}
