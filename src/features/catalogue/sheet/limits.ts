import { MiB } from '../../../shared/lib/bytes.ts';
import { AppError } from '../../_core/errors.ts';

export const MAX_SHEET_BYTES = 128 * MiB;
/** What the parts of an XLSX file that are read may unpack to, together. */
export const MAX_UNPACKED_BYTES = 256 * MiB;
/** Rows below the header that are not empty. */
export const MAX_ROWS = 100_000;
/** Empty rows count too, up to as many as a spreadsheet has. */
export const MAX_LINES = 1_048_576;
export const MAX_COLUMNS = 1000;
export const MAX_ROW_LENGTH = 1 * MiB;

export interface SheetRow {
  /** As a spreadsheet numbers it, from 1. */
  number: number;
  cells: string[];
}

export function sheetTooLarge(limit: string): AppError {
  return new AppError('sheet_too_large', `A sheet can have at most ${limit}. Split it into several files.`);
}

export function invalidSheet(message: string, cause?: unknown): AppError {
  return new AppError('invalid_sheet', message, { cause });
}
