// `npm test [-- FILTER]`: starts the servers that this machine has, runs the suites, and names those skipped.
// With `--no-skips`, anything skipped is a failure.

import { join } from 'node:path';
import { NEEDS } from './support/needs.ts';
import { withServers } from './support/servers.ts';
import { newPostgresTemplate } from './support/template.ts';

const noSkips = process.argv.includes('--no-skips');
const filters = process.argv.slice(2).filter((argument) => argument !== '--no-skips');

await withServers(async () => {
  if (process.env.TEST_POSTGRES_URL) process.env.TEST_POSTGRES_TEMPLATE = await newPostgresTemplate();
  const report = join(process.env.TEST_SCRATCH, 'report.xml');
  const options = [
    '--no-env-file',
    '--parallel=3',
    '--timeout=60000',
    '--reporter=junit',
    `--reporter-outfile=${report}`,
  ];
  const tests = Bun.spawn([process.execPath, 'test', ...options, ...filters], {
    // No test runs for long enough to repay the last tier of compiling.
    env: { ...process.env, BUN_JSC_useFTLJIT: '0' },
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
});
