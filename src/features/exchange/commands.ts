import type { Command } from 'commander';
import { formatBytes } from '../../shared/lib/bytes.ts';
import type { Actor } from '../_core/auth/index.ts';
import { resolveCommandLinePath } from '../_core/cli/command-line-path.ts';
import { Progress } from '../_core/cli/progress.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Accounts } from '../accounts/index.ts';
import type { Assets } from '../assets/index.ts';
import type { Folders } from '../library/index.ts';
import type { Uploads } from '../uploads/index.ts';
import { Export } from './export.ts';
import { Import, type ImportOptions, type Observer } from './import.ts';
import { findOldestAdmin, listOrganisations } from './repository.ts';

interface Services {
  core: Core;
  accounts: Accounts;
  assets: Assets;
  uploads: Uploads;
  folders: Folders;
}

type Run = (work: (app: Services) => Promise<void>) => Promise<void>;

async function runWithProgress(verb: string, work: (observer: Observer) => Promise<void>): Promise<void> {
  const progress = new Progress();
  const counts = { written: 0, bytes: 0, present: 0, skipped: 0 };
  const summary = (): string =>
    `${verb}: ${counts.written} (${formatBytes(counts.bytes)}).${counts.present > 0 ? ` Already there: ${counts.present}.` : ''} Skipped: ${counts.skipped}.`;
  await work({
    done(outcome, size) {
      counts[outcome]++;
      if (outcome === 'written') counts.bytes += size;
      progress.update(summary());
    },
    skipped(path, reason, isFailure) {
      counts.skipped++;
      if (isFailure) process.exitCode = 1;
      progress.clear();
      console.error(`Skipped ${JSON.stringify(path)}: ${reason}`);
    },
  }).finally(() => progress.clear());
  console.log(summary());
}

/** The account that `--user` names or, in an installation with one organisation, its oldest admin. */
export async function chooseOwner(
  { core, accounts }: Pick<Services, 'core' | 'accounts'>,
  given: string | undefined,
): Promise<Actor> {
  if (given) return accounts.byEmail(given);
  const [only, ...more] = await listOrganisations(core.database.queries);
  if (more.length > 0)
    throw new AppError(
      'user_required',
      'There are several organisations. Say whose the files will be, with --user EMAIL.',
    );
  const email = only && (await findOldestAdmin(core.database.queries, only.id));
  if (!email)
    throw new AppError(
      'user_not_found',
      'There is no admin to own the files. Add one with "users add EMAIL --admin", or give --user.',
    );
  return accounts.byEmail(email);
}

async function exportTo(app: Services, folder: string, only: string | undefined): Promise<void> {
  const all = await listOrganisations(app.core.database.queries);
  const chosen = all.filter(({ name }) => !only || name === only.normalize('NFC'));
  if (only && chosen.length === 0)
    throw new AppError('organisation_not_found', `There is no organisation named "${only}".`);
  await runWithProgress('Exported', (observer) =>
    new Export(app, resolveCommandLinePath(folder), observer).run(chosen),
  );
}

export function exchangeCommands(program: Command, run: Run): void {
  program
    .command('import')
    .description('bring in a folder tree; can be run again; exits with 1 if a file was refused')
    .argument('<dir>')
    .option('--user <email>', 'who will own the files (default: the oldest admin)')
    .option('--bucket <name>', 'the bucket (default: default)')
    .option('--path <folder>', 'the folder of the library to put them in')
    .option('--public', 'make them public')
    .option('--overwrite', 'give a file whose content has changed a new version')
    .action(
      (
        folder: string,
        { user, public: isPublic, ...options }: ImportOptions & { user?: string; public?: boolean },
      ) =>
        run(async (app) => {
          const actor = await chooseOwner(app, user);
          await runWithProgress('Imported', (observer) =>
            new Import(app, actor, { ...options, isPublic }, observer).run(resolveCommandLinePath(folder)),
          );
          await app.core.ledger.finishDeletions();
        }),
    );
  program
    .command('export')
    .description('write every file under its own name, with a manifest; exits with 1 if one could not be')
    .argument('<dir>', 'a new or empty folder')
    .option('--org <name>', 'one organisation (default: all)')
    .action((folder: string, { org }: { org?: string }) => run((app) => exportTo(app, folder, org)));
}
