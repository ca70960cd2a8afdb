import cluster from 'node:cluster';
import { availableParallelism } from 'node:os';
import { Command, InvalidArgumentError, Option } from 'commander';
import { version } from '../package.json';
import { type App, openApp } from './app.ts';
import { requireInstallation } from './features/_core/cli/existing-installation.ts';
import { supervise } from './features/_core/cli/supervisor.ts';
import { type Environment, loadConfig } from './features/_core/config/index.ts';
import { createLogger } from './features/_core/logger.ts';
import { accountCommands } from './features/accounts/index.ts';
import { backupCommands } from './features/backups/index.ts';
import { catalogueCommands } from './features/catalogue/index.ts';
import { doctorCommand } from './features/doctor/index.ts';
import { exchangeCommands } from './features/exchange/index.ts';
import { maintenanceCommands, operatorCommands } from './features/maintenance/index.ts';
import { protectionCommands } from './features/protection/index.ts';
import { rebuildCommands } from './features/rebuild/index.ts';
import { storeCommands } from './features/stores/index.ts';
import { checkFilesPath } from './files-path.ts';
import { type ServeOptions, serve } from './serve.ts';

const MAX_PROCESSES = 256;
/** Besides `serve`, these are the first steps of a new installation. Every other command needs an existing one. */
const MAY_CREATE_INSTALLATION = ['users add', 'restore', 'stores check', 'stores adopt'];

/** Such as "users add". */
function fullName(command: Command): string {
  return command.parent?.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();
}

/** The handlers stay on: a terminal and a parent process may each pass on the same signal. */
function stopRequested(): Promise<string> {
  return new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
}

function parseProcesses(text: string): number {
  const count = text === 'auto' ? availableParallelism() : /^\d+$/.test(text) ? Number(text) : 0;
  if (count < 1 || count > MAX_PROCESSES)
    throw new InvalidArgumentError(`Expected "auto", or 1 to ${MAX_PROCESSES}.`);
  return count;
}

async function runService(
  env: Environment,
  { processes = 1, ...options }: ServeOptions & { processes?: number },
): Promise<void> {
  const config = loadConfig(env);
  checkFilesPath(config);
  const log = createLogger(config.logLevel, 'stdout');
  const stop = stopRequested();
  // One request's stray promise is no reason to cut off all the others.
  process.on('unhandledRejection', (err) => log.error({ err }, 'unhandled rejection'));
  await using app = await openApp(config, log);
  await app.maintenance.checkAtStart();
  const isParent = processes > 1 && cluster.isPrimary;
  await using _service = await (isParent ? supervise(config, log, env, processes) : serve(app, options));
  if (!isParent)
    log.info(
      { url: config.appUrl, database: config.database.dialect, stores: [...config.stores.keys()] },
      'listening',
    );
  const link = cluster.isWorker || options.workerOnly ? undefined : await app.accounts.setupLink();
  if (link) process.stdout.write(`\nCreate the first admin at this link, which works once:\n\n  ${link}\n\n`);
  log.info({ signal: await stop }, 'stopping once the requests under way are answered');
}

export function createProgram(env: Environment): Command {
  let commandName = '';

  async function run(work: (app: App) => Promise<void>): Promise<void> {
    const config = loadConfig(env);
    const log = createLogger('warn', 'stderr');
    if (!MAY_CREATE_INSTALLATION.includes(commandName)) {
      await requireInstallation(config).catch((error) => {
        // For `check`, exit code 1 means that it found damage, and 2 that it could not look.
        if (commandName === 'check') process.exitCode = 2;
        throw error;
      });
    }
    await using app = await openApp(config, log);
    await work(app);
  }

  const program = new Command('stowage')
    .description('A self-hosted file and image service')
    .version(version)
    .showHelpAfterError()
    .hook('preAction', (_, command) => {
      commandName = fullName(command);
    });
  program
    .command('serve')
    .description('migrate the database, then run the service')
    .option('--web-only', 'answer requests, and leave jobs and schedules to other nodes')
    .addOption(
      new Option('--worker-only', 'run jobs and schedules; answer only /health and /metrics').conflicts(
        'webOnly',
      ),
    )
    .option(
      '--processes <count>',
      'share the port among this many processes; "auto" is one for each core',
      parseProcesses,
    )
    .option('--live-reload', 'make open pages reload when the service restarts, for development')
    .action((options) => runService(env, options));
  for (const add of [
    accountCommands,
    maintenanceCommands,
    operatorCommands,
    storeCommands,
    protectionCommands,
    rebuildCommands,
    backupCommands,
    exchangeCommands,
    catalogueCommands,
  ])
    add(program, run);
  doctorCommand(program, env, [checkFilesPath]);
  return program;
}
