import type { Command } from 'commander';
import { pluralise } from '../../shared/lib/text.ts';
import { Progress } from '../_core/cli/progress.ts';
import { settingError } from '../_core/config/index.ts';
import type { Core } from '../_core/index.ts';
import type { Protection } from './service.ts';

type Run = (work: (app: { core: Core; protection: Protection }) => Promise<void>) => Promise<void>;

async function requireStrictScanner({ scanner }: Core): Promise<void> {
  const problem = await scanner.checkLimits();
  if (problem) throw settingError(problem);
}

async function rescan(core: Core, protection: Protection): Promise<void> {
  await requireStrictScanner(core);
  const progress = new Progress();
  const { scanned, quarantined, unreadable } = await protection.rescan((soFar) =>
    progress.update(`Scanned ${soFar} files`),
  );
  progress.clear();
  console.log(`Scanned ${pluralise(scanned, 'file')} again, and put ${quarantined} in quarantine.`);
  if (unreadable > 0) {
    console.error(`Could not read ${pluralise(unreadable, 'file')}. "check --deep" names them.`);
    process.exitCode = 1;
  }
}

async function rotate({ keyring, ledger }: Core): Promise<void> {
  if (!keyring.currentId)
    throw settingError('ENCRYPTION_KEY must be the new key, and PREVIOUS_ENCRYPTION_KEYS the old one.');
  const progress = new Progress();
  const count = await ledger.rewrapKeys((soFar) => progress.update(`Rewrapped ${soFar} keys`));
  progress.clear();
  console.log(
    `Rewrapped ${pluralise(count, 'key')}. The stores no longer need PREVIOUS_ENCRYPTION_KEYS. Backups do, until "backup" has run again.`,
  );
}

export function protectionCommands(program: Command, run: Run): void {
  program
    .command('encryption')
    .description('manage encryption at rest')
    .command('rotate')
    .description("wrap every file's key with ENCRYPTION_KEY, and retire PREVIOUS_ENCRYPTION_KEYS")
    .action(() => run(({ core }) => rotate(core)));
  const scanner = program.command('scanner').description('manage virus scanning');
  scanner
    .command('check')
    .description('test that clamd reports the files that it cannot scan in full')
    .action(() =>
      run(async ({ core }) => {
        await requireStrictScanner(core);
        console.log('clamd reports the files that exceed its limits.');
      }),
    );
  scanner
    .command('rescan')
    .description('scan every file again that was called clean')
    .action(() => run(({ core, protection }) => rescan(core, protection)));
}
