// `npm test` runs the quick suites on SQLite and local disk, and names those that it left out or skipped.
// `npm test -- FILTER` runs any suite whose path contains the filter. `--all` runs every suite on every stack,
// and starts PostgreSQL and an S3 server for that. With `--no-skips`, a skip is a failure.

import { readdirSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { bundleCommand } from './support/bundle.ts';
import { isLeftOut, NEEDS } from './support/needs.ts';
import { withServers } from './support/servers.ts';

const OWN_FLAGS = ['--all', '--no-skips'];
const args = process.argv.slice(2);
if (args.includes('--all')) process.env.TEST_ALL_STACKS = '1';

/** These spend most of their time starting browsers and processes. */
const SLOW_FOLDERS = ['browser', 'crash', 'model', 'process', 'upgrade'];
const isQuickRun = !process.env.TEST_ALL_STACKS && args.every((arg) => arg.startsWith('-'));

function listQuickFolders() {
  return readdirSync(import.meta.dir, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !SLOW_FOLDERS.includes(entry.name))
    .map(({ name }) => `tests/${name}/`);
}

async function runSuites(report) {
  const options = [
    '--no-env-file',
    // One more than there are cores, since tests also wait.
    `--parallel=${Math.min(availableParallelism() + 1, 8)}`,
    // Each worker loads and warms up the service once, instead of once for every file.
    ...(args.includes('--isolate') ? [] : ['--no-isolate']),
    '--timeout=180000',
    '--reporter=junit',
    `--reporter-outfile=${report}`,
    ...(isQuickRun ? listQuickFolders() : []),
  ];
  const tests = Bun.spawn(
    [process.execPath, 'test', ...options, ...args.filter((arg) => !OWN_FLAGS.includes(arg))],
    {
      // No test runs for long enough to repay the last tier of compiling.
      env: { ...process.env, BUN_JSC_useFTLJIT: '0' },
      stdio: ['ignore', 'inherit', 'inherit'],
    },
  );
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => tests.kill());
  return tests.exited;
}

async function printLeftOut() {
  if (isQuickRun)
    console.log(
      `\nThese folders of tests run with --all, or when a filter names them: ${SLOW_FOLDERS.join(', ')}.`,
    );
  const entries = Bun.JSONL.parse(await Bun.file(process.env.TEST_LEFT_OUT).text());
  for (const [fix, group] of Map.groupBy(entries, ({ need }) => isLeftOut(need))) {
    console.log(`\nLeft out of this run. To include them, ${fix}:`);
    for (const line of new Set(group.map(({ file, title }) => `  ${file}: ${title}`).sort()))
      console.log(line);
  }
}

/** Prints the totals and what this machine lacks. Returns whether anything was skipped. */
async function printTotals(report) {
  const totals = /<testsuites [^>]*/.exec(await Bun.file(report).text())[0];
  const [all, failed, skipped] = ['tests', 'failures', 'skipped'].map((name) =>
    Number(new RegExp(` ${name}="(\\d+)"`).exec(totals)[1]),
  );
  const missing = Object.entries(NEEDS).filter(([name, need]) => !isLeftOut(name) && !need.has());
  for (const [, { suites, fix }] of missing) console.log(`Skipped the ${suites}. To run them: ${fix}`);
  console.log(`\n${all - failed - skipped} passed, ${failed} failed, ${skipped} skipped`);
  return skipped > 0 || missing.length > 0;
}

await withServers(
  async () => {
    const scratch = process.env.TEST_SCRATCH;
    if (!isLeftOut('postgres') && NEEDS.postgres.has()) {
      const { newPostgresTemplate } = await import('./support/template.ts');
      process.env.TEST_POSTGRES_TEMPLATE = await newPostgresTemplate();
    }
    process.env.TEST_MAIN = await bundleCommand(join(scratch, 'command'));
    process.env.TEST_LEFT_OUT = join(scratch, 'left-out.jsonl');
    writeFileSync(process.env.TEST_LEFT_OUT, '');
    const report = join(scratch, 'report.xml');

    process.exitCode = await runSuites(report);
    await printLeftOut();
    // There is no report if no file matched the filter.
    if (!(await Bun.file(report).exists())) return;
    if ((await printTotals(report)) && args.includes('--no-skips')) process.exitCode = 1;
  },
  {
    needs: ['postgres', 's3'].filter((name) => !isLeftOut(name)),
    // These databases are thrown away, so they need neither syncing nor tidying.
    postgresSettings: ['fsync=off', 'full_page_writes=off', 'autovacuum=off', 'shared_buffers=512MB'],
  },
);
