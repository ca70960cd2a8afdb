import { open, writeFile } from 'node:fs/promises';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { fileExtension } from '../../shared/lib/names.ts';
import { pluralise } from '../../shared/lib/text.ts';
import { type Actor, requireStaff } from '../_core/auth/index.ts';
import { resolveCommandLinePath } from '../_core/cli/command-line-path.ts';
import { errorMessage } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Accounts } from '../accounts/index.ts';
import { chooseOwner } from '../exchange/index.ts';
import type { SheetExports } from './export.ts';
import type { SheetImports } from './import.ts';
import type { SheetExportOptions, SheetImport, SheetImportOptions } from './schemas.ts';
import { invalidSheet } from './sheet/limits.ts';

type Services = { core: Core; accounts: Accounts; sheetImports: SheetImports; sheetExports: SheetExports };
type Run = (work: (app: Services) => Promise<void>) => Promise<void>;

const USER_HELP = 'whose organisation and rights to use (default: the oldest admin)';

async function chooseStaff(app: Services, email: string | undefined): Promise<Actor> {
  const actor = await chooseOwner(app, email);
  requireStaff(actor);
  return actor;
}

function parseRowNumber(text: string): number {
  if (!/^[1-9]\d{0,6}$/.test(text)) throw new InvalidArgumentError('Expected the number of a row.');
  return Number(text);
}

function printImport(result: SheetImport): void {
  const { id, created, updated, unchanged, errors, errorCount, imagesToFetch } = result;
  const used = result.columns.filter(({ field }) => field !== 'ignore');
  console.log(
    `Columns: ${used.map(({ header, field }) => `${JSON.stringify(header)} as ${field}`).join(', ')}.`,
  );
  for (const warning of result.warnings) console.error(warning);
  for (const { row, column, detail } of errors)
    console.error(`Row ${row}, ${JSON.stringify(column)}: ${detail}`);
  console.log(`Created: ${created}. Updated: ${updated}. Unchanged: ${unchanged}. Errors: ${errorCount}.`);
  if (!id) console.log('This was a dry run, so nothing was changed.');
  else if (imagesToFetch > 0)
    console.log(
      `The running service fetches ${pluralise(imagesToFetch, 'image')}. Follow it at /products/import.`,
    );
  if (errorCount > 0) process.exitCode = 1;
}

export function catalogueCommands(program: Command, run: Run): void {
  const products = program.command('products').description('import and export products as sheets');
  products
    .command('import')
    .description(
      'create and update products from a CSV, TSV or XLSX file; exits with 1 if a row has an error',
    )
    .argument('<file>')
    .option('--user <email>', USER_HELP)
    .option('--dry-run', 'report what would change, and change nothing')
    .option('--columns <fields>', 'the field of each column from the left, such as sku,ignore,name')
    .option('--header-row <number>', 'the row with the headers', parseRowNumber)
    .option('--encoding <name>', "a CSV file's encoding, such as windows-1250")
    .action((path: string, { user, ...options }: SheetImportOptions & { user?: string }) =>
      run(async (app) => {
        const actor = await chooseStaff(app, user);
        await using file = await open(resolveCommandLinePath(path)).catch((error) => {
          throw invalidSheet(`The file cannot be opened: ${errorMessage(error)}`);
        });
        const body = file.createReadStream({ autoClose: false });
        printImport(
          await app.sheetImports.import(actor, { body, size: (await file.stat()).size }, () => options),
        );
      }),
    );
  products
    .command('export')
    .description('write the products and their image URLs to a sheet')
    .argument('<file>', 'a name that ends in .xlsx gives XLSX, and any other gives CSV')
    .option('--user <email>', USER_HELP)
    .addOption(
      new Option('--layout <name>', 'whose columns to use').choices(['stowage', 'shopify', 'woocommerce']),
    )
    .option('--preset <name>', 'serve the images through this preset')
    .option('--published', 'leave out drafts')
    .action((path: string, { user, ...options }: SheetExportOptions & { user?: string }) =>
      run(async (app) => {
        const format = fileExtension(path) === 'xlsx' ? 'xlsx' : 'csv';
        const sheet = await app.sheetExports.export(await chooseStaff(app, user), { ...options, format });
        await writeFile(resolveCommandLinePath(path), sheet.chunks);
        console.log(`Exported ${pluralise(sheet.products, 'product')}.`);
        if (sheet.drafts > 0)
          console.error(
            `The sheet has ${pluralise(sheet.drafts, 'draft')}. A draft's image URLs work once it is published.`,
          );
      }),
    );
}
