import type { Command } from 'commander';
import { countOf } from '../../shared/lib/text.ts';
import { settingError } from '../_core/config/index.ts';
import type { Core } from '../_core/index.ts';
import { Progress } from '../_core/progress.ts';

type Run = (work: (app: { core: Core }) => Promise<void>) => Promise<void>;

async function rotate({ keyring, ledger }: Core): Promise<void> {
  if (!keyring.currentId)
    throw settingError('ENCRYPTION_KEY must be the new key, and PREVIOUS_ENCRYPTION_KEYS the old one.');
  const progress = new Progress();
  const count = await ledger.rewrapKeys((soFar) => progress.update(`Rewrapped ${soFar} keys`));
  progress.clear();
  console.log(
    `Rewrapped ${countOf(count, 'key')}. The stores no longer need PREVIOUS_ENCRYPTION_KEYS. Backups do, until "backup" has run again.`,
  );
}

export function protectionCommands(program: Command, run: Run): void {
  program
    .command('encryption')
    .description('manage encryption at rest')
    .command('rotate')
    .description("wrap every file's key with ENCRYPTION_KEY, and retire PREVIOUS_ENCRYPTION_KEYS")
    .action(() => run(({ core }) => rotate(core)));
}
