import { type Command, InvalidArgumentError, Option } from 'commander';
import type { SweepCounts } from '../_core/blobs/index.ts';
import type { Core } from '../_core/index.ts';
import type { Checker } from './check/checker.ts';
import { type CheckFlags, runCheck } from './check/output.ts';
import { DEFAULT_GRACE_SECONDS, type Maintenance } from './service.ts';

type Run = (
  work: (app: { core: Core; maintenance: Maintenance; checker: Checker }) => Promise<void>,
) => Promise<void>;

const SWEPT: [keyof SweepCounts, string][] = [
  ['staleWrites', 'stale pending writes'],
  ['expiredUploads', 'unfinished or expired uploads'],
  ['expiredFiles', 'temporary or trashed files past their time'],
  ['oldVersions', 'versions past their time'],
  ['unusedBlobs', 'unused blobs'],
  ['deletedKeys', 'keys whose deletion was owed'],
];

function parseSeconds(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Expected a whole number of seconds.');
  return Number(text);
}

export function maintenanceCommands(program: Command, run: Run): void {
  program
    .command('gc')
    .description('sweep now: stale writes, expired uploads, unused blobs, and deletions that are still owed')
    .option(
      '--grace <seconds>',
      'how long a writer may be silent; 0 sweeps every pending write',
      parseSeconds,
      DEFAULT_GRACE_SECONDS,
    )
    .option('--dry-run', 'count what would go, and change nothing')
    .action(({ grace, dryRun = false }: { grace: number; dryRun?: boolean }) =>
      run(async ({ maintenance }) => {
        const counts = await maintenance.sweep(grace, { dryRun });
        console.log(dryRun ? 'Would sweep:' : 'Swept:');
        for (const [name, label] of SWEPT) console.log(`${String(counts[name] ?? 0).padStart(8)}  ${label}`);
      }),
    );

  program
    .command('check')
    .description(
      'compare the database and the store; exits with 1 if a finding is left, and 2 if it could not look',
    )
    .option('--deep', 'also verify every hash')
    .option('--repair', 'make damaged variants again, and restore bytes from --backup')
    .addOption(new Option('--backup <dir>', 'the backup to repair from').implies({ repair: true }))
    .option('--remove-strays', 'delete objects that the database does not know')
    .option('--json', 'print { missing, corrupt, strays }')
    .action((options: CheckFlags) => run(({ core, checker }) => runCheck(checker, core.keyring, options)));
}
