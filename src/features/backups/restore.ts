import { forEachConcurrently } from '../../shared/lib/concurrency.ts';
import { insertMissingLocation, isBadCopy } from '../_core/blobs/index.ts';
import { DEFAULT_STORE } from '../_core/config/index.ts';
import { appliedMigrations } from '../_core/database/index.ts';
import { AppError, errorMessage } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { sealFormerSecrets } from '../_core/signing/former-secrets.ts';
import { type BackupFolder, type Content, type DatabaseCopy, FORMAT, type Head } from './folder.ts';
import { emptyReport, type Observer, type Report } from './report.ts';
import * as repository from './repository.ts';
import { type AnyRow, insertRows, TABLES, type TableShape } from './tables-repository.ts';

type BlobRow = Content & { id: string; organisationId: string };

/** Reads the file to its end, so that a damaged one is refused before anything is written. */
async function readHead(
  { database }: Pick<Core, 'database'>,
  folder: BackupFolder,
  which: DatabaseCopy,
): Promise<Head> {
  await folder.requireBackup(which);
  let head: Head | undefined;
  for await (const line of folder.lines(which)) if ('head' in line) head = line.head;
  if (!head)
    throw new AppError('backup_damaged', `The backup in ${folder.path} has no head.`, { kind: 'invalid' });
  if (head.format > FORMAT || head.migrations > (await appliedMigrations(database.queries))) {
    throw new AppError('backup_too_new', 'The backup was made by a newer Stowage. Upgrade this one.');
  }
  return head;
}

function begin({ database }: Pick<Core, 'database'>, head: Head): Promise<void> {
  return database.transact(async (trx) => {
    const { restoring } = await repository.lockInstallation(trx);
    if (restoring !== head.id && (await repository.hasOrganisations(trx))) {
      throw new AppError(
        'not_empty',
        'A restore needs an empty installation, and this one has data. Point the settings at a new database and store.',
      );
    }
    await repository.updateInstallation(trx, { restoring: head.id });
  });
}

async function restoreBlob(
  { database, ledger }: Pick<Core, 'database' | 'ledger'>,
  folder: BackupFolder,
  table: TableShape,
  row: AnyRow,
): Promise<'present' | 'copied'> {
  // The blob's locations and placement state applied only to the old installation, so they are dropped.
  const { key: _, copies: __, unplacedSince: ___, ...columns } = row;
  const blob = row as unknown as BlobRow;
  if (await repository.hasBlob(database.queries, blob.id)) return 'present';
  await using batch = ledger.begin(blob.organisationId);
  const written = await batch.write(folder.read(blob)).catch(async (error) => {
    // The restore continues. The blob is recorded as missing, so that `check` reports it.
    if (isBadCopy(error)) {
      await database.transact(async (trx) => {
        await insertRows(trx, table, [columns]);
        await insertMissingLocation(
          trx,
          blob,
          (await ledger.stores.findPrimaryStore(blob.organisationId, trx)).name,
        );
      });
    }
    throw error;
  });
  await batch.commit(async (trx, keep) => {
    await insertRows(trx, table, [columns]);
    await keep(written);
  });
  return 'copied';
}

/** Restores a backup into an empty installation. An interrupted restore resumes when it is run again. */
export async function restore(
  core: Pick<Core, 'database' | 'ledger' | 'secret'>,
  folder: BackupFolder,
  observer: Observer,
  which: DatabaseCopy = 'published',
): Promise<Report> {
  const head = await readHead(core, folder, which);
  await core.ledger.stores.requireAny();
  await begin(core, head);
  const report = emptyReport();
  for await (const line of folder.lines(which)) {
    if (!('table' in line)) continue;
    const table = TABLES.find(({ name }) => name === line.table);
    if (!table)
      throw new AppError('backup_damaged', `The backup has an unknown table, "${line.table}".`, {
        kind: 'invalid',
      });
    if (table.name === 'organisations')
      for (const row of line.rows) if (!core.ledger.stores.has(String(row.store))) row.store = DEFAULT_STORE;
    if (table.name !== 'blobs') {
      await insertRows(core.database.queries, table, line.rows);
      continue;
    }
    await forEachConcurrently(line.rows, async (row) => {
      try {
        const outcome = await restoreBlob(core, folder, table, row);
        report[outcome]++;
        if (outcome === 'copied') report.copiedBytes += Number(row.size);
      } catch (error) {
        if (!isBadCopy(error)) throw error;
        report.bad++;
        observer.bad({ sha256: String(row.sha256) }, errorMessage(error));
      }
      observer.progress(report);
    });
  }
  const formerSecrets = await sealFormerSecrets(core.secret, head.secrets);
  await repository.updateInstallation(core.database.queries, {
    restoring: null,
    restoredFrom: head.id,
    formerSecrets,
    setUpAt: head.setUpAt ? new Date(head.setUpAt) : null,
  });
  return report;
}
