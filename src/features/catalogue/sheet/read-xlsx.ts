import { posix } from 'node:path';
import { invalidSheet, MAX_COLUMNS, type SheetRow, sheetTooLarge } from './limits.ts';
import { XlsxPackage } from './xlsx-package.ts';

export interface Workbook {
  /** The paths of the visible worksheets, in the order of their tabs. */
  sheets: { name: string; path: string }[];
  readRows(path: string, onRow: (row: SheetRow) => void): Promise<void>;
}

/** Stands for a cell that a spreadsheet holds as a date. Its text is lost, so it cannot be a SKU. */
export const DATE_CELL = '#DATE!';

const WORKBOOK = 'xl/workbook.xml';
const MAX_SHARED_STRINGS = 3_000_000;
const BUILT_IN_FORMATS: Record<string, string> = {
  11: '0.00E+00',
  14: 'd',
  15: 'd',
  16: 'd',
  17: 'y',
  22: 'd',
};

/** XLSX writes a character that XML cannot hold as `_x000D_`. */
function unescapeText(text: string): string {
  return text.replace(/_x([0-9a-f]{4})_/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** Writes a number as its cell shows it, as far as that matters for a code such as a SKU. */
function formatNumber(stored: string, format: string): string {
  const value = Number(stored);
  if (stored === '' || !Number.isFinite(value)) return stored;
  // A spreadsheet keeps 15 digits. A round number shown with an exponent lost its digits in a CSV file.
  const isRounded = value >= 1e11 && value % 1e5 === 0 && /E\+?\d/i.test(stored + format);
  if (Math.abs(value) >= 1e15 || isRounded) return value.toExponential(2).toUpperCase();
  if (/[dy]|mmm/i.test(format.replace(/"[^"]*"|\[[^\]]*\]|\\./g, ''))) return DATE_CELL;
  const text = String(Number(value.toPrecision(15)));
  const [, whole, decimals] = /^(0+)(?:\.(0{1,20}))?$/.exec(format) ?? [];
  if (!whole || value < 0) return text;
  return (decimals ? value.toFixed(decimals.length) : text).padStart(format.length, '0');
}

/** `B7` gives 1. */
function columnIndex(reference: string): number {
  let index = 0;
  for (const letter of /^[A-Z]*/.exec(reference)?.[0] ?? '') index = index * 26 + letter.charCodeAt(0) - 64;
  return index - 1;
}

async function readSharedStrings(file: XlsxPackage, path: string): Promise<string[]> {
  const strings: string[] = [];
  let current = '';
  let isPhonetic = false;
  await file.read(path, {
    open(name) {
      if (name === 'rPh') isPhonetic = true;
    },
    close(name, text) {
      if (name === 't' && !isPhonetic) current += text;
      else if (name === 'rPh') isPhonetic = false;
      else if (name === 'si') {
        if (strings.push(unescapeText(current)) > MAX_SHARED_STRINGS)
          throw sheetTooLarge(`${MAX_SHARED_STRINGS.toLocaleString('en')} different texts`);
        current = '';
      }
    },
  });
  return strings;
}

/** The number format of each cell style. */
async function readFormats(file: XlsxPackage, path: string): Promise<string[]> {
  const codes = new Map(Object.entries(BUILT_IN_FORMATS));
  const formats: string[] = [];
  let isInCellStyles = false;
  await file.read(path, {
    open(name, { numFmtId = '', formatCode = '' }) {
      if (name === 'numFmt') codes.set(numFmtId, formatCode.slice(0, 255));
      else if (name === 'cellXfs') isInCellStyles = true;
      else if (name === 'xf' && isInCellStyles) formats.push(codes.get(numFmtId) ?? '');
    },
    close(name) {
      if (name === 'cellXfs') isInCellStyles = false;
    },
  });
  return formats;
}

function readRows(
  file: XlsxPackage,
  path: string,
  { strings, formats }: { strings: string[]; formats: string[] },
  onRow: (row: SheetRow) => void,
): Promise<void> {
  let row: SheetRow = { number: 0, cells: [] };
  let cell: Record<string, string> = {};
  let column = -1;
  let value = '';
  const toText = (): string => {
    if (cell.t === 's') return strings[Number(value)] ?? '';
    if (cell.t === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    if (cell.t === 'd') return DATE_CELL;
    return !cell.t || cell.t === 'n'
      ? formatNumber(value, formats[Number(cell.s)] ?? '')
      : unescapeText(value);
  };
  return file.read(path, {
    open(name, attributes) {
      if (name === 'row') {
        row = { number: Number(attributes.r) || row.number + 1, cells: [] };
        column = -1;
      } else if (name === 'c') {
        cell = attributes;
        column = cell.r ? columnIndex(cell.r) : column + 1;
        value = '';
      }
    },
    close(name, text) {
      if (name === 'v' || name === 't') value += text;
      else if (name === 'row') onRow(row);
      else if (name === 'c' && value !== '' && column >= 0) {
        if (column >= MAX_COLUMNS) throw sheetTooLarge(`${MAX_COLUMNS} columns`);
        while (row.cells.length < column) row.cells.push('');
        row.cells[column] = toText();
      }
    },
  });
}

export async function openWorkbook(bytes: Buffer): Promise<Workbook> {
  const file = await XlsxPackage.open(bytes);
  if (!file.has(WORKBOOK))
    throw invalidSheet('This file is an archive, or a sheet of another kind. Save the sheet as XLSX or CSV.');
  const parts = new Map<string, string>();
  await file.read('xl/_rels/workbook.xml.rels', {
    open(name, { Id = '', Type = '', Target = '' }) {
      if (name !== 'Relationship') return;
      const path = posix.resolve('/xl', Target).slice(1);
      const kind = posix.basename(Type);
      parts.set(kind === 'worksheet' ? `sheet ${Id}` : kind, path);
    },
  });
  const sheets: Workbook['sheets'] = [];
  await file.read(WORKBOOK, {
    open(name, attributes) {
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const path = name === 'sheet' && parts.get(`sheet ${id}`);
      if (path && !/hidden/i.test(attributes.state ?? '')) sheets.push({ name: attributes.name ?? '', path });
    },
  });
  const stringsPath = parts.get('sharedStrings') ?? '';
  const stylesPath = parts.get('styles') ?? '';
  file.checkSizes([stringsPath, stylesPath, sheets[0]?.path ?? '']);
  const strings = file.has(stringsPath) ? await readSharedStrings(file, stringsPath) : [];
  const formats = file.has(stylesPath) ? await readFormats(file, stylesPath) : [];
  return { sheets, readRows: (path, onRow) => readRows(file, path, { strings, formats }, onRow) };
}
