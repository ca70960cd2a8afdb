import { forEachConcurrently } from '../../shared/lib/concurrency.ts';
import { type Copy, isBadCopy, listCopiesOfBlobs } from '../_core/blobs/index.ts';
import { appliedMigrations, type Transaction } from '../_core/database/index.ts';
import { AppError, errorMessage } from '../_core/errors.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { type BackupFolder, type Content, FORMAT, type Line } from './folder.ts';
import { requireOwnFolder } from './folder-owner.ts';
import { emptyReport, type Observer, type Report } from './report.ts';
import { readInstallation } from './repository.ts';
import { readPages, TABLES } from './tables-repository.ts';

type BlobRow = Content & { copies: Copy[] };

async function* dump(trx: Transaction, secrets: string[]): AsyncGenerator<Line> {
  const { id: installation, setUpAt } = await readInstallation(trx);
  const migrations = await appliedMigrations(trx);
  yield {
    head: {
      format: FORMAT,
      id: newId(),
      installation,
      createdAt: new Date().toISOString(),
      migrations,
      setUpAt: setUpAt?.toISOString() ?? null,
      secrets,
    },
  };
  for (const table of TABLES) {
    for await (const rows of readPages(trx, table)) {
      if (table.name === 'blobs') {
        // Save each blob's locations from the snapshot, since their rows may be gone by the time the blob is
        // copied.
        const found = await listCopiesOfBlobs(
          trx,
          rows.map((row) => String(row.id)),
        );
        const byBlob = Map.groupBy(found, (copy) => copy.blobId);
        for (const row of rows) row.copies = byBlob.get(String(row.id)) ?? [];
      }
      yield { table: table.name, rows };
    }
  }
  yield { end: true };
}

async function putFromAny(ledger: Core['ledger'], folder: BackupFolder, blob: BlobRow): Promise<void> {
  const failures: unknown[] = [];
  for (const copy of ledger.stores.ranked(blob.copies)) {
    try {
      await ledger.stores.get(copy.store).marker.verify();
      return await folder.put(blob, ledger.readAt(copy));
    } catch (error) {
      failures.push(error);
    }
  }
  throw failures.find((error) => !isBadCopy(error)) ?? failures[0];
}

async function copyBlobs(
  { ledger }: Pick<Core, 'ledger'>,
  folder: BackupFolder,
  observer: Observer,
): Promise<Report> {
  const report = emptyReport();
  const copy = async (blob: BlobRow): Promise<void> => {
    if (await folder.has(blob)) return void report.present++;
    try {
      await putFromAny(ledger, folder, blob);
      report.copied++;
      report.copiedBytes += blob.size;
    } catch (error) {
      if (!isBadCopy(error)) throw error;
      report.bad++;
      observer.bad(blob, errorMessage(error));
    }
    observer.progress(report);
  };
  for await (const line of folder.lines('draft')) {
    if (!('table' in line) || line.table !== 'blobs') continue;
    // Organisations with equal content share one file here, and must not write it at the same time.
    const groups = Map.groupBy(line.rows as unknown as BlobRow[], (blob) => blob.sha256);
    await forEachConcurrently([...groups.values()], async (group) => {
      for (const blob of group) await copy(blob);
    });
  }
  return report;
}

/**
 * Writes a snapshot of the database, and copies each of the snapshot's blobs that the folder does not have
 * yet.
 */
export async function backUp(
  core: Pick<Core, 'database' | 'formerSecrets' | 'ledger' | 'secret'>,
  folder: BackupFolder,
  observer: Observer,
): Promise<Report> {
  const db = core.database.queries;
  if ((await readInstallation(db)).restoring)
    throw new AppError(
      'restore_unfinished',
      'A restore has not finished, so a backup would be incomplete. Run "restore" again first.',
      { kind: 'conflict' },
    );
  await requireOwnFolder(db, folder);
  await core.ledger.stores.requireAny();
  await using _pause = await core.ledger.pauseDeletions();
  await core.database.snapshot((trx) => folder.draft(dump(trx, [core.secret, ...core.formerSecrets])));
  const report = await copyBlobs(core, folder, observer);
  // Copying can take hours, in which another installation may have claimed a new folder.
  await requireOwnFolder(db, folder);
  await folder.publish();
  return report;
}
