// `npm test [-- FILTER]`: starts the servers that this machine has, runs the suites, and names those skipped.
// With `--no-skips`, anything skipped is a failure.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { NEEDS } from './support/needs.ts';
import { startPostgres, startS3 } from './support/servers.ts';

const noSkips = process.argv.includes('--no-skips');
const filters = process.argv.slice(2).filter((argument) => argument !== '--no-skips');
const scratch = mkdtempSync(join(tmpdir(), 'stowage-test-'));
const report = join(scratch, 'report.xml');

const starts = await Promise.allSettled([
  !process.env.TEST_POSTGRES_URL && startPostgres(),
  !process.env.TEST_S3_ENDPOINT && startS3(),
]);
const servers = starts.map((start) => start.value).filter(Boolean);
try {
  for (const { reason } of starts)
    if (reason) console.error(`A test server did not start: ${reason.stderr ?? reason}`);
  Object.assign(process.env, ...servers.map((server) => server.env));
  const options = [
    '--no-env-file',
    '--parallel=2',
    '--timeout=60000',
    '--reporter=junit',
    `--reporter-outfile=${report}`,
  ];
  const tests = Bun.spawn([process.execPath, 'test', ...options, ...filters], {
    env: { ...process.env, TEST_SCRATCH: scratch },
    stdio: ['ignore', 'inherit', 'inherit'],
  });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => tests.kill());
  process.exitCode = await tests.exited;

  const totals = /<testsuites [^>]*/.exec(await Bun.file(report).text())[0];
  const [all, failed, skipped] = ['tests', 'failures', 'skipped'].map((name) =>
    Number(new RegExp(` ${name}="(\\d+)"`).exec(totals)[1]),
  );
  const missing = Object.values(NEEDS).filter((need) => !need.has());
  for (const { suites, fix } of missing) console.log(`Skipped the ${suites}. To run them: ${fix}`);
  console.log(`${all - failed - skipped} passed, ${failed} failed, ${skipped} skipped`);
  if (noSkips && (skipped > 0 || missing.length > 0)) process.exitCode = 1;
} finally {
  await Promise.all(servers.map((server) => server.stop()));
  rmSync(scratch, { recursive: true, force: true });
}
