import type { Command } from 'commander';
import { formatBytes } from '../../shared/lib/bytes.ts';
import { Progress } from '../_core/cli/progress.ts';
import { Keyring } from '../_core/encryption/index.ts';
import type { Core } from '../_core/index.ts';
import { backUp } from './backup.ts';
import { BackupFolder } from './folder.ts';
import type { Report } from './report.ts';
import { restore } from './restore.ts';

type Run = (work: (app: { core: Core }) => Promise<void>) => Promise<void>;

function describe({ copied, copiedBytes, present }: Report): string {
  return `Blobs copied: ${copied} (${formatBytes(copiedBytes)}). Already there: ${present}.`;
}

async function transfer(core: Core, path: string, direction: typeof backUp): Promise<void> {
  const progress = new Progress();
  const report = await direction(core, new BackupFolder(path, core.keyring), {
    progress: (soFar) => progress.update(describe(soFar)),
    bad({ sha256 }, reason) {
      progress.clear();
      console.error(`Not copied: ${sha256}: ${reason}`);
    },
  });
  progress.clear();
  console.log(describe(report));
  await core.ledger.finishDeletions();
  if (report.bad === 0) return;
  console.error(
    `Blobs that were missing or damaged: ${report.bad}. Everything else was copied. "check --deep" names their files.`,
  );
  process.exitCode = 1;
}

export function backupCommands(program: Command, run: Run): void {
  program
    .command('backup')
    .description('copy the database and every new blob to a folder, also while the service runs')
    .argument('<dir>')
    .action((path: string) => run(({ core }) => transfer(core, path, backUp)));
  program
    .command('restore')
    .description('fill an empty installation from a backup, on any database and driver')
    .argument('<dir>')
    .option('--previous', 'restore the backup before the latest')
    .action(async (path: string, { previous }: { previous?: boolean }) => {
      const which = previous ? 'previous' : 'published';
      // Checked first, so that a mistyped folder does not leave a new, empty installation behind.
      await new BackupFolder(path, new Keyring([])).requireBackup(which);
      await run(({ core }) => transfer(core, path, (...args) => restore(...args, which)));
    });
}
