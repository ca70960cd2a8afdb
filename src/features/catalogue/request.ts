import { parseBoolean } from '../../shared/lib/booleans.ts';
import { invalidField } from '../_core/errors.ts';
import { reportIgnoredFields } from '../_core/http/index.ts';
import { readForm } from '../uploads/index.ts';
import type { SheetFile } from './import.ts';
import { SheetImportOptions } from './schemas.ts';

/** Reads a sheet from a form. The form's fields win over the query, and may follow the file. */
export async function readFormSheet(
  request: Request,
  query: SheetImportOptions,
): Promise<{ file: SheetFile; options(): SheetImportOptions }> {
  const { body, fields } = await readForm(request);
  reportIgnoredFields(request, () =>
    [...fields.keys()].filter((name) => !(name in SheetImportOptions.properties)),
  );
  const field = (name: keyof SheetImportOptions): string | undefined => fields.get(name)?.trim() || undefined;
  const options = (): SheetImportOptions => {
    const dryRun = parseBoolean(field('dryRun') ?? String(query.dryRun ?? false));
    if (dryRun === undefined) throw invalidField('dryRun', '"dryRun" must be true or false.');
    const row = field('headerRow');
    if (row && !/^[1-9]\d{0,6}$/.test(row))
      throw invalidField('headerRow', '"headerRow" must be the number of a row.');
    return {
      dryRun,
      headerRow: row ? Number(row) : query.headerRow,
      columns: field('columns') ?? query.columns,
      encoding: field('encoding') ?? query.encoding,
    };
  };
  return { file: { body }, options };
}
