import { Command } from 'commander';
import { type App, openApp, serve } from './app.ts';
import { type Environment, loadConfig } from './features/_core/config/index.ts';
import { createLogger } from './features/_core/logger.ts';
import { accountCommands } from './features/accounts/index.ts';
import { backupCommands } from './features/backups/index.ts';
import { maintenanceCommands } from './features/maintenance/index.ts';

/** The handlers stay on: a terminal and a parent process may each pass on the same signal. */
function stopRequested(): Promise<string> {
  return new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
}

async function runService(env: Environment, options: { liveReload?: boolean }): Promise<void> {
  const config = loadConfig(env);
  const log = createLogger(config.logLevel, 'stdout');
  const stop = stopRequested();
  // One request's stray promise is no reason to cut off all the others.
  process.on('unhandledRejection', (err) => log.error({ err }, 'unhandled rejection'));
  await using app = await openApp(config, log);
  await using _service = await serve(app, options);
  log.info(
    { url: config.appUrl, database: config.database.dialect, store: config.store.driver },
    'listening',
  );
  const link = await app.accounts.setupLink();
  if (link) process.stdout.write(`\nCreate the first admin at this link, which works once:\n\n  ${link}\n\n`);
  log.info({ signal: await stop }, 'stopping once the requests under way are answered');
}

export function createProgram(env: Environment): Command {
  async function run(work: (app: App) => Promise<void>): Promise<void> {
    await using app = await openApp(loadConfig(env), createLogger('warn', 'stderr'));
    await work(app);
  }

  const program = new Command('stowage')
    .description('A self-hosted file and image service')
    .showHelpAfterError();
  program
    .command('serve')
    .description('migrate the database, then run the service')
    .option('--live-reload', 'make open pages reload when the service restarts, for development')
    .action((options) => runService(env, options));
  accountCommands(program, run);
  maintenanceCommands(program, run);
  backupCommands(program, run);
  return program;
}
