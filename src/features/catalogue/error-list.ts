import type { SheetError } from './schemas.ts';

const MAX_LISTED = 1000;

/** Counts a sheet's errors, and keeps those of the earliest rows. */
export class ErrorList {
  count = 0;
  private errors: SheetError[] = [];

  add(row: number, column: string, detail: string): void {
    this.count++;
    if (this.errors.push({ row, column, detail }) > 2 * MAX_LISTED) this.errors = this.list();
  }

  list(): SheetError[] {
    return this.errors.toSorted((a, b) => a.row - b.row).slice(0, MAX_LISTED);
  }
}
