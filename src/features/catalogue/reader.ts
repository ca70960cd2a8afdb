import { shorten } from './cells.ts';
import { type Column, chooseColumns, detectLayout, scoreHeader } from './columns.ts';
import { EntryCollector } from './entries.ts';
import type { SheetImport, SheetImportOptions, SheetLayout } from './schemas.ts';
import { detectEncoding } from './sheet/encoding.ts';
import {
  invalidSheet,
  MAX_COLUMNS,
  MAX_LINES,
  MAX_ROWS,
  type SheetRow,
  sheetTooLarge,
} from './sheet/limits.ts';
import { readCsv } from './sheet/read-csv.ts';
import { openWorkbook } from './sheet/read-xlsx.ts';

export interface Sheet extends Pick<SheetImport, 'layout' | 'headerRow' | 'columns' | 'guessedEncoding'> {
  collector: EntryCollector;
  warnings: string[];
}

/** The header is looked for among this many rows that are not empty. */
const HEADER_SEARCH_ROWS = 20;
const MAX_WORKSHEETS_TRIED = 10;

function filledCells({ cells }: SheetRow): number {
  return cells.filter((cell) => cell.trim()).length;
}

/** The row that names the most fields or, if none names any, the first of the widest. */
function findHeader(rows: SheetRow[]): SheetRow | undefined {
  const scores = rows.map((row) => {
    const score = scoreHeader(row.cells);
    // One known word may as well be a product's name under unknown headers.
    return (
      (score > 1 ? score : 0) * MAX_COLUMNS + (score > 1 ? filledCells(row) : Math.min(2, filledCells(row)))
    );
  });
  return rows[scores.indexOf(Math.max(...scores))];
}

/** Takes a table's rows in order, finds its header, and passes the rows below that to a collector. */
class Table {
  private readonly opening: SheetRow[] = [];
  private body:
    | { collector: EntryCollector; columns: Column[]; layout: SheetLayout; header: SheetRow }
    | undefined;
  private readonly examples: string[] = [];
  private rowCount = 0;

  constructor(
    private readonly options: SheetImportOptions,
    private readonly isSeparatedText: boolean,
  ) {}

  readonly add = (row: SheetRow): void => {
    if (row.number > MAX_LINES) throw sheetTooLarge(`${MAX_LINES.toLocaleString('en')} lines`);
    if (row.cells.length > MAX_COLUMNS) throw sheetTooLarge(`${MAX_COLUMNS} columns`);
    if (row.number < (this.options.headerRow ?? 0) || !row.cells.some((cell) => cell.trim())) return;
    if (this.body) this.addToBody(row);
    else if (this.opening.push(row) >= HEADER_SEARCH_ROWS) this.startBody();
  };

  /** Returns nothing for a table without any rows. */
  finish(): Omit<Sheet, 'guessedEncoding' | 'warnings'> | undefined {
    if (!this.body) this.startBody();
    if (!this.body) return undefined;
    const { collector, columns, layout, header } = this.body;
    return {
      collector,
      layout,
      headerRow: header.number,
      columns: columns.map((column, index) => ({ ...column, example: this.examples[index] ?? '' })),
    };
  }

  private startBody(): void {
    const header = this.options.headerRow ? this.opening[0] : findHeader(this.opening);
    if (!header) return;
    const layout = detectLayout(header.cells);
    const columns = chooseColumns(header.cells, layout, this.options.columns);
    this.body = {
      collector: new EntryCollector(columns, layout, this.isSeparatedText),
      columns,
      layout,
      header,
    };
    for (const row of this.opening) if (row.number > header.number) this.addToBody(row);
  }

  private addToBody(row: SheetRow): void {
    if (++this.rowCount > MAX_ROWS) throw sheetTooLarge(`${MAX_ROWS.toLocaleString('en')} rows`);
    // Reports repeat their header on each page.
    if (row.cells.every((cell, index) => cell === this.body?.header.cells[index]) && row.cells.length > 1)
      return;
    if (this.rowCount <= HEADER_SEARCH_ROWS)
      for (const [index, cell] of row.cells.entries()) this.examples[index] ||= shorten(cell.trim());
    this.body?.collector.add(row);
  }
}

export function hasKeyColumn({ columns, layout }: Pick<Sheet, 'columns' | 'layout'>): boolean {
  return columns.some(({ field }) => field === 'sku' || (field === 'handle' && layout === 'shopify'));
}

/** Reads the first worksheet that has a SKU column or, if none has, the first that is not empty. */
async function readWorkbook(bytes: Buffer, options: SheetImportOptions): Promise<Sheet | undefined> {
  const { sheets, readRows } = await openWorkbook(bytes);
  let fallback: Sheet | undefined;
  for (const { name, path } of sheets.slice(0, MAX_WORKSHEETS_TRIED)) {
    const table = new Table(options, false);
    await readRows(path, table.add);
    const found = table.finish();
    const warnings = sheets.length > 1 ? [`Of the workbook's sheets, only "${shorten(name)}" was read.`] : [];
    const sheet = found && { ...found, guessedEncoding: null, warnings };
    if (sheet && hasKeyColumn(sheet)) return sheet;
    fallback ??= sheet;
  }
  return fallback;
}

async function readText(bytes: Buffer, options: SheetImportOptions): Promise<Sheet | undefined> {
  const { name, isGuessed } = options.encoding
    ? { name: options.encoding, isGuessed: false }
    : await detectEncoding(bytes);
  const table = new Table(options, true);
  await readCsv(bytes, name, scoreHeader, table.add);
  const found = table.finish();
  const warnings = isGuessed
    ? [`The file does not name its encoding, and was read as ${name}. Check letters with accents.`]
    : [];
  return found && { ...found, guessedEncoding: isGuessed ? name : null, warnings };
}

/** Reads a CSV, TSV or XLSX file. Its bytes say which it is, whatever its name. */
export async function readSheet(bytes: Buffer, options: SheetImportOptions = {}): Promise<Sheet> {
  const signature = bytes.toString('hex', 0, 4);
  if (signature === 'd0cf11e0')
    throw invalidSheet(
      'This is an old Excel file, or one with a password. Save it as XLSX without a password.',
    );
  const sheet = await (signature === '504b0304' ? readWorkbook : readText)(bytes, options);
  if (!sheet)
    throw invalidSheet('The sheet is empty. It needs a row of headers, and a row for each product.');
  return sheet;
}
