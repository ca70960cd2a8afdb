import { finished } from 'node:stream/promises';
import { type Options, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { KiB } from '../../../shared/lib/bytes.ts';
import { errorCode, errorMessage } from '../../_core/errors.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import { createDecoder } from './encoding.ts';
import { invalidSheet, MAX_COLUMNS, MAX_ROW_LENGTH, type SheetRow } from './limits.ts';
import { unprotectCell } from './text-cells.ts';

/** Says how much a row looks like the header. */
export type HeaderScore = (cells: string[]) => number;

const SEPARATORS = [',', ';', '\t', '|'];
const SAMPLE_BYTES = 32 * KiB;
const SAMPLE_ROWS = 50;
/** Small, because a chunk of empty lines holds one row for each byte. */
const CHUNK_BYTES = 2 * KiB;
/** Excel's way to declare the separator. It does not show this line as a row. */
const SEPARATOR_LINE = /^"?sep=(.)"?[^\S\r\n]*(?:\r\n|\r|\n)/i;
const LENIENT: Options = {
  record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  max_record_size: MAX_ROW_LENGTH,
  ignore_last_delimiters: MAX_COLUMNS + 1,
};

/** Chooses the separator that gives the best header or, failing that, the most rows with several cells. */
async function detectSeparator(sample: string, scoreHeader: HeaderScore): Promise<string> {
  const scores: number[] = [];
  for (const delimiter of SEPARATORS) {
    await yieldIfBusy();
    const options = { ...LENIENT, delimiter, to: SAMPLE_ROWS, skip_records_with_error: true };
    const rows = parseAll(sample, options);
    scores.push(Math.max(0, ...rows.map(scoreHeader)) * 100 + rows.filter((row) => row.length > 1).length);
  }
  return SEPARATORS[scores.indexOf(Math.max(...scores))] as string;
}

function describeFailure(error: unknown, row: number): string {
  if (/QUOTE_NOT_CLOSED|MAX_RECORD_SIZE/.test(errorCode(error) ?? ''))
    return `Row ${row} opens a quotation mark that is not closed, or is longer than ${MAX_ROW_LENGTH / KiB} KiB.`;
  return `Row ${row} cannot be read: ${errorMessage(error)}`;
}

/** Reads separated text, a slice at a time. */
export async function readCsv(
  bytes: Buffer,
  encoding: string,
  scoreHeader: HeaderScore,
  onRow: (row: SheetRow) => void,
): Promise<void> {
  const sample = createDecoder(encoding).decode(bytes.subarray(0, SAMPLE_BYTES));
  const [declaration = '', declared] = SEPARATOR_LINE.exec(sample) ?? [];
  const rows: string[][] = [];
  const parser = parse({
    ...LENIENT,
    delimiter: declared ?? (await detectSeparator(sample, scoreHeader)),
    on_record: (cells: string[]) => void rows.push(cells),
  });
  const failure = finished(parser.resume()).then(
    () => undefined,
    (error: unknown) => error,
  );
  let number = 0;
  const handOver = (): void => {
    for (const cells of rows.splice(0)) onRow({ number: ++number, cells: cells.map(unprotectCell) });
  };
  const decoder = createDecoder(encoding);
  for (let start = 0; start < bytes.length && !parser.errored; start += CHUNK_BYTES) {
    await yieldIfBusy();
    const stream = start + CHUNK_BYTES < bytes.length;
    const text = decoder.decode(bytes.subarray(start, start + CHUNK_BYTES), { stream });
    // Ctrl-Z ends the files of some old programs.
    const content = !stream && text.endsWith('\x1a') ? text.slice(0, -1) : text;
    await new Promise((resolve) => parser.write(content.slice(start ? 0 : declaration.length), resolve));
    handOver();
  }
  parser.end();
  const error = await failure;
  handOver();
  if (error) throw invalidSheet(describeFailure(error, number + 1), error);
}
