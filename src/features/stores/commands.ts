import type { Command } from 'commander';
import { formatBytes } from '../../shared/lib/bytes.ts';
import { pluralise } from '../../shared/lib/text.ts';
import type { SyncObserver, SyncReport } from '../_core/blobs/index.ts';
import { Progress } from '../_core/cli/progress.ts';
import { DEFAULT_STORE } from '../_core/config/index.ts';
import { AppError, errorMessage } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { adviceForStep } from './advice.ts';
import { assignStore, countStoredObjects } from './repository.ts';

type Run = (work: (app: { core: Core }) => Promise<void>) => Promise<void>;

async function list({ database, ledger }: Core): Promise<void> {
  const contents = await countStoredObjects(database.queries);
  for (const { name, config } of ledger.stores.all) {
    const { objects = 0, bytes = 0 } = contents.get(name) ?? {};
    console.log(
      `${name.padEnd(16)} ${config.driver.padEnd(6)} ${pluralise(objects, 'object')}, ${formatBytes(bytes)}`,
    );
  }
}

async function check({ config, ledger }: Core, only: string | undefined, setCors: boolean): Promise<void> {
  const origins = [...new Set([config.appUrl, ...config.allowedOrigins])];
  const stores = only ? [ledger.stores.get(only)] : ledger.stores.all;
  for (const {
    name: store,
    config: { driver },
  } of stores) {
    if (stores.length > 1) console.log(`${store}:`);
    for await (const { name, error } of ledger.probe(store, origins, setCors)) {
      if (error) process.exitCode = 1;
      const advice = adviceForStep(name, error, store, driver);
      console.log(
        error ? `FAILED  ${name}: ${errorMessage(error)}${advice ? ` ${advice}.` : ''}` : `ok      ${name}`,
      );
    }
  }
}

async function watch<Report extends SyncReport>(
  { ledger }: Core,
  work: (observer: SyncObserver) => Promise<Report>,
): Promise<Report> {
  const progress = new Progress();
  const report = await work({
    progress: ({ placed, bytes }, total) =>
      progress.update(`Placed ${placed} of at most ${total} blobs (${formatBytes(bytes)})`),
    failed(sha256, error) {
      progress.clear();
      console.error(`Not placed: ${sha256}: ${errorMessage(error)}`);
    },
  });
  progress.clear();
  console.log(
    `Blobs copied or moved, and verified: ${report.placed} (${formatBytes(report.bytes)}). Failed: ${report.failed}.`,
  );
  if (report.failed > 0) {
    console.error(
      'Those that failed keep every copy that they had. Run this again once the cause is mended.',
    );
    process.exitCode = 1;
  }
  await ledger.finishDeletions();
  return report;
}

async function migrate(core: Core, from: string, to: string): Promise<void> {
  const { staged } = await watch(core, (observer) => core.ledger.sync.migrate(from, to, observer));
  if (staged > 0)
    console.log(
      `"${from}" still holds ${pluralise(staged, 'part')} of unfinished uploads. Keep it for 30 hours more.`,
    );
}

async function assign({ database, ledger }: Core, organisation: string, store: string): Promise<void> {
  await ledger.stores.get(store).marker.verify();
  if (!(await assignStore(database.queries, organisation.normalize('NFC'), store)))
    throw new AppError('organisation_not_found', `There is no organisation named "${organisation}".`);
  console.log(
    `New files of ${organisation} go to "${store}". The others follow within a day, or with "stores sync".`,
  );
}

export function storeCommands(program: Command, run: Run): void {
  const stores = program.command('stores').description('manage where the bytes are kept');
  stores
    .command('list')
    .description('show each store, and what it holds')
    .action(() => run(({ core }) => list(core)));
  stores
    .command('check')
    .description("try a store's credentials, writing, reading, deleting and CORS")
    .argument('[store]', 'one store (default: all)')
    .option('--set-cors', 'first let APP_URL and ALLOWED_ORIGINS use the bucket from a browser')
    .action((name: string | undefined, options: { setCors?: boolean }) =>
      run(({ core }) => check(core, name, options.setCors ?? false)),
    );
  stores
    .command('adopt')
    .description("mark a store as this database's, whatever it belonged to before")
    .argument('[store]', 'its name', DEFAULT_STORE)
    .action((name: string) =>
      run(async ({ core }) => {
        await core.ledger.stores.get(name).marker.adopt();
        console.log(
          'The store now belongs to this database. Objects that the database does not know are left alone.',
        );
      }),
    );
  stores
    .command('assign')
    .description('give an organisation another store')
    .argument('<organisation>')
    .argument('<store>')
    .action((organisation: string, store: string) => run(({ core }) => assign(core, organisation, store)));
  stores
    .command('sync')
    .description('make missing replicas, move idle files to the cold tier, and encrypt older files')
    .action(() =>
      run(async ({ core }) => void (await watch(core, (observer) => core.ledger.sync.all(observer)))),
    );
  stores
    .command('migrate')
    .description('move everything to another store while the service runs; run it again to resume')
    .argument('<from>')
    .argument('<to>')
    .action((from: string, to: string) => run(({ core }) => migrate(core, from, to)));
}
