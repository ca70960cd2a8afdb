// Stops the real server under load, again and again, and then compares what it acknowledged with what it has.

import { expect } from 'bun:test';
import { join } from 'node:path';
import { clientOf } from '../support/client.ts';
import { cli, spawnServer } from '../support/process.ts';
import { s3ApiSettings, s3Clients } from '../support/s3-api.ts';
import { startPostgres } from '../support/servers.ts';
import { newInstallation } from '../support/stacks.ts';
import { audit } from './audit.ts';
import { createDisk } from './disk.ts';
import { createWorkload } from './workload.ts';

/** A cut that spares the control file is repeated, but only this many times in a row. */
const MAX_VOID_CUTS = 3;
/** A run without syncing needs enough files before its first cut to be sure of losing one. */
const STEPS_WITHOUT_SYNC = 20;

/** Makes an account by commands. A connection from the test process would spare the database its recovery. */
async function setUp(env) {
  async function run(...args) {
    const { code, out, err } = await cli(env, args);
    expect(code, err).toBe(0);
    return out.trim();
  }
  await run('users', 'add', 'admin@example.com', '--admin');
  const key = await run('keys', 'create', 'admin@example.com');
  const [accessKey, secret] = (await run('keys', 'create', 'admin@example.com', '--s3')).split(' ');
  return createWorkload(
    clientOf(`http://127.0.0.1:${env.PORT}`, { authorization: `Bearer ${key}` }),
    s3Clients({ accessKey, secret, endpoint: `http://127.0.0.1:${env.S3_API_PORT}` }),
  );
}

/** Sends SIGKILL to the server `kills` times. */
export async function crashRun(stack, kills, onKill = () => {}) {
  const env = await newInstallation(stack, { ...s3ApiSettings(), LOG_LEVEL: 'info' });
  const workload = await setUp(env);
  for (let kill = 1; kill <= kills; kill++) {
    await using server = await spawnServer(env);
    await workload.runUntil(server.kill);
    onKill(kill);
  }
  return { kills, ...(await audit(env, workload)) };
}

/**
 * Cuts the power `cuts` times. The data folder is on the disk that loses power, and so is PostgreSQL if the stack
 * has it. `withoutSync` is "files" or "commits", and removes that kind of syncing.
 */
export async function powerCutRun(stack, cuts, { withoutSync, onCut = () => {} } = {}) {
  using disk = await createDisk();
  await using cleanup = new AsyncDisposableStack();
  const env = await newInstallation(
    { needs: stack.needs.filter((need) => need !== 'postgres') },
    { ...s3ApiSettings(), LOG_LEVEL: 'info', LOCAL_STORAGE_PATH: join(disk.path, 'storage') },
  );
  const postgres = stack.needs.includes('postgres')
    ? await startPostgres({
        parent: disk.path,
        settings: [
          'max_wal_size=32MB',
          'min_wal_size=32MB',
          ...(withoutSync === 'commits' ? ['fsync=off'] : []),
        ],
      })
    : undefined;
  if (postgres) {
    cleanup.defer(() => postgres.control('stop', '-m', 'immediate').nothrow());
    Object.assign(env, { DATABASE_URL: postgres.env.TEST_POSTGRES_URL, APP_SECRET: crypto.randomUUID() });
    // The tests' PostgreSQL is created without syncing.
    await disk.flush();
  }
  const workload = await setUp(env);
  const fault = withoutSync && {
    TEST_WITHOUT_SYNC: withoutSync,
    BUN_OPTIONS: `--preload=${join(import.meta.dir, 'without-sync.ts')}`,
  };
  if (fault) {
    // The store's marker and the account must survive, or the run would fail before it compared a file.
    await using _server = await spawnServer(env);
    await workload.person.upload('first.txt', 'first');
    await disk.flush();
  }

  for (let done = 0, voidCuts = 0; done < cuts; ) {
    await using server = await spawnServer({ ...env, ...fault });
    disk.writeControl();
    // An immediate stop ends every process of PostgreSQL without a checkpoint or a sync.
    const kill = () => Promise.all([server.kill(), postgres?.control('stop', '-m', 'immediate')]);
    await workload.runUntil(kill, fault ? STEPS_WITHOUT_SYNC : 1);
    const isControlLost = await disk.cut();
    await postgres?.startAfterReboot();
    voidCuts = isControlLost ? 0 : voidCuts + 1;
    if (voidCuts > MAX_VOID_CUTS)
      throw new Error(
        'The control file survives the cuts, although it was never synced. They prove nothing.',
      );
    if (isControlLost) onCut(++done);
  }
  return { cuts, ...(await audit(env, workload)) };
}
