import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { $ } from 'bun';
import { postgresBin } from './needs.ts';
import { freePort } from './ports.ts';

export { freePort };

/** `settings` are lines such as `fsync=off`. The data lies in a new folder inside `parent`. */
export async function startPostgres({ settings = [], parent = tmpdir() } = {}) {
  const bin = postgresBin();
  if (!bin) return undefined;
  const folder = mkdtempSync(join(parent, 'stowage-postgres-'));
  chmodSync(folder, 0o777);
  const port = freePort();
  const user = process.getuid?.() === 0 ? ['runuser', '-u', 'nobody', '--'] : [];
  const flags = ['listen_addresses=127.0.0.1', 'max_connections=300', ...settings].map(
    (line) => `-c ${line}`,
  );
  const options = `-p ${port} -k ${folder} ${flags.join(' ')}`;
  const control = (...args) =>
    $`${user} ${bin}/pg_ctl -D ${folder}/data -l ${folder}/log -o ${options} -w ${args}`.cwd(folder).quiet();
  await $`${user} ${bin}/initdb -D ${folder}/data -U stowage -A trust -E UTF8 --no-locale --no-sync`
    .cwd(folder)
    .quiet();
  await control('start');
  // It is no child of this process, so an interrupted run would leave it behind.
  const stopAtExit = () =>
    Bun.spawnSync([...user, `${bin}/pg_ctl`, '-D', `${folder}/data`, '-m', 'immediate', 'stop']);
  process.prependListener('exit', stopAtExit);
  return {
    env: { TEST_POSTGRES_URL: `postgres://stowage@127.0.0.1:${port}/postgres` },
    control,
    /** The lock files name a process from before, which a real reboot would have removed. */
    async startAfterReboot() {
      for (const lock of ['data/postmaster.pid', `.s.PGSQL.${port}.lock`])
        rmSync(join(folder, lock), { force: true });
      const { exitCode } = await control('start').nothrow();
      if (exitCode !== 0)
        throw new Error(`PostgreSQL did not start:\n${await Bun.file(join(folder, 'log')).text()}`);
    },
    async stop() {
      process.off('exit', stopAtExit);
      await control('stop', '-m', 'immediate');
      rmSync(folder, { recursive: true });
    },
  };
}

export async function startS3() {
  if (!['radosgw', 'ceph-mon', 'ceph-osd', 'curl'].every((program) => Bun.which(program))) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'stowage-s3-'));
  const script = join(import.meta.dir, 'real-s3');
  const printed = await $`bash ${script} start ${folder} ${freePort(40)}`.text();
  return {
    env: Object.fromEntries(
      [...printed.matchAll(/(S3_\w+)=(\S+)/g)].map(([, name, value]) => [`TEST_${name}`, value]),
    ),
    async stop() {
      await $`bash ${script} stop ${folder}`.quiet();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** Runs a script's work with a scratch folder and those of the needed servers that the machine has. */
export async function withServers(work, { needs = ['postgres', 's3'], postgresSettings } = {}) {
  if (needs.length > 0) process.env.TEST_ALL_STACKS = '1';
  process.env.TEST_SCRATCH = mkdtempSync(join(tmpdir(), 'stowage-run-'));
  // Servers that drop root, and tests that act as another user, keep files in it too.
  chmodSync(process.env.TEST_SCRATCH, 0o755);
  const starts = await Promise.allSettled([
    needs.includes('postgres') &&
      !process.env.TEST_POSTGRES_URL &&
      startPostgres({ settings: postgresSettings }),
    needs.includes('s3') && !process.env.TEST_S3_ENDPOINT && startS3(),
  ]);
  for (const { reason } of starts)
    if (reason) console.error(`A test server did not start: ${reason.stderr ?? reason}`);
  const servers = starts.map((start) => start.value).filter(Boolean);
  Object.assign(process.env, ...servers.map((server) => server.env));
  try {
    await work();
  } finally {
    await Promise.all(servers.map((server) => server.stop()));
    rmSync(process.env.TEST_SCRATCH, { recursive: true, force: true });
  }
}
