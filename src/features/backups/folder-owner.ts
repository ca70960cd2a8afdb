// Decides whether an installation may replace the backup that a folder holds.
import type { Queries } from '../_core/database/index.ts';
import { AppError, hasCode } from '../_core/errors.ts';
import type { BackupFolder, Head } from './folder.ts';
import { hasAnyOrganisation, readInstallation } from './repository.ts';

interface Origin {
  head: Head;
  organisationIds: string[];
}

/** Reads only as far as the organisations, so damage further on does not matter. */
async function readOrigin(
  folder: BackupFolder,
  which: 'published' | 'previous',
): Promise<Origin | undefined> {
  let head: Head | undefined;
  try {
    for await (const line of folder.lines(which)) {
      if ('head' in line) head = line.head;
      else if (head && 'table' in line && line.table === 'organisations')
        return { head, organisationIds: line.rows.map((row) => String(row.id)) };
    }
    return head && { head, organisationIds: [] };
  } catch (error) {
    if (hasCode(error, 'backup_damaged')) return undefined;
    throw error;
  }
}

async function mayReplace(db: Queries, { head, organisationIds }: Origin): Promise<boolean> {
  // An installation that was never set up has nothing to lose.
  if (organisationIds.length === 0 && !head.setUpAt) return true;
  const { id, restoredFrom, setUpAt } = await readInstallation(db);
  if (head.installation) return head.installation === id || head.id === restoredFrom;
  // The first release did not name the installation. Its set-up time and its organisations identify it.
  if (restoredFrom) return head.id === restoredFrom;
  return head.setUpAt === setUpAt?.toISOString() || (await hasAnyOrganisation(db, organisationIds));
}

/** Throws unless the folder is new, holds this installation's backup, or holds the one that it was restored from. */
export async function requireOwnFolder(db: Queries, folder: BackupFolder): Promise<void> {
  let isDamaged = false;
  for (const which of ['published', 'previous'] as const) {
    if (!(await folder.hasDatabase(which))) continue;
    const origin = await readOrigin(folder, which);
    if (!origin) {
      isDamaged = true;
      continue;
    }
    if (await mayReplace(db, origin)) return;
    const { installation, createdAt } = origin.head;
    throw new AppError(
      'backup_of_another_installation',
      `${folder.path} holds a backup of another installation${installation ? ` (${installation})` : ''}, made at ${createdAt}. It was left as it is.\nCheck that the settings name the right database, or back up into a new folder.`,
    );
  }
  if (isDamaged)
    throw new AppError(
      'backup_damaged',
      `The backup in ${folder.path} is too damaged to tell which installation made it. It was left as it is.\nMove its database*.jsonl files away, or back up into a new folder.`,
    );
}
