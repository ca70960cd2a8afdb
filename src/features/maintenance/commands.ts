import { type Command, InvalidArgumentError } from 'commander';
import { errorMessage } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { DEFAULT_GRACE_SECONDS, type Maintenance, settingBehind } from './service.ts';

type Run = (work: (app: { core: Core; maintenance: Maintenance }) => Promise<void>) => Promise<void>;

function parseSeconds(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Expected a whole number of seconds.');
  return Number(text);
}

async function checkStore({ config, ledger }: Core, setCors: boolean): Promise<void> {
  const origins = [...new Set([config.appUrl, ...config.allowedOrigins])];
  for await (const { name, error } of ledger.probe(origins, setCors)) {
    if (error) process.exitCode = 1;
    const advice = settingBehind(error);
    console.log(
      error ? `FAILED  ${name}: ${errorMessage(error)}${advice ? ` ${advice}.` : ''}` : `ok      ${name}`,
    );
  }
}

export function maintenanceCommands(program: Command, run: Run): void {
  program
    .command('gc')
    .description('sweep now: stale writes, expired uploads, and deletions that are still owed')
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
    .command('check')
    .description("try the store's credentials, writing, reading, deleting and CORS")
    .option('--set-cors', 'first let APP_URL and ALLOWED_ORIGINS upload to the bucket from a browser')
    .action((options: { setCors?: boolean }) =>
      run(({ core }) => checkStore(core, options.setCors ?? false)),
    );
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
