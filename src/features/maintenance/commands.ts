import { type Command, InvalidArgumentError } from 'commander';
import type { Core } from '../_core/index.ts';
import { DEFAULT_GRACE_SECONDS, type Maintenance } from './service.ts';

type Run = (work: (app: { core: Core; maintenance: Maintenance }) => Promise<void>) => Promise<void>;

function parseSeconds(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Expected a whole number of seconds.');
  return Number(text);
}

export function maintenanceCommands(program: Command, run: Run): void {
  program
    .command('gc')
    .description('sweep now: stale writes, and deletions that are still owed')
    .option(
      '--grace <seconds>',
      'how long a writer may be silent; 0 sweeps every pending write',
      parseSeconds,
      DEFAULT_GRACE_SECONDS,
    )
    .action((options: { grace: number }) =>
      run(async ({ maintenance }) => {
        const { staleWrites, deletedKeys } = await maintenance.sweep(options.grace);
        console.log(`Stale writes given up: ${staleWrites}. Keys deleted: ${deletedKeys}.`);
      }),
    );

  const stores = program.command('stores').description('manage where the bytes are kept');
  stores
    .command('adopt')
    .description("mark the store as this database's, whatever it belonged to before")
    .action(() =>
      run(async ({ core }) => {
        await core.ledger.marker.adopt();
        console.log(
          'The store now belongs to this database. Objects that the database does not know are left alone.',
        );
      }),
    );
}
