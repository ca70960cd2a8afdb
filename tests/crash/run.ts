// `npm run crash`: the long runs of kills and power cuts. It prints the table in docs/durability.md.
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { bundleCommand } from '../support/bundle.ts';
import { lacks, NEEDS } from '../support/needs.ts';
import { withServers } from '../support/servers.ts';
import { POSTGRES_LOCAL, POSTGRES_S3, SQLITE_LOCAL, SQLITE_S3 } from '../support/stacks.ts';
import { crashRun, powerCutRun } from './crash.ts';

const DEFAULT_KILLS = 500;
const STACKS = {
  'sqlite+local': SQLITE_LOCAL,
  'sqlite+s3': SQLITE_S3,
  'postgresql+local': POSTGRES_LOCAL,
  'postgresql+s3': POSTGRES_S3,
};
const ROWS = {
  kills: 'Kills',
  cuts: 'Power cuts',
  cutOff: 'Calls cut off',
  acknowledged: 'Uploads acknowledged',
  purged: 'Purges acknowledged',
  staleWrites: 'Unfinished writes, all swept',
  lost: 'Files lost or changed',
  returned: 'Purged files that came back',
  strays: 'Strays',
};

function parseCount(text) {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

const program = new Command('npm run crash --')
  .argument('[kills]', `kills on each stack (default: ${DEFAULT_KILLS}, or none with --cuts)`, parseCount)
  .argument(
    '[filter]',
    'only the default stacks whose name contains this, such as "sqlite" or "postgresql"',
    '',
  )
  .option('--cuts <count>', 'power cuts on each stack; needs root and loop mounts', parseCount)
  .addOption(
    new Option('--stack <names...>', 'run on these instead of the default stacks').choices(
      Object.keys(STACKS),
    ),
  )
  .addOption(
    new Option(
      '--without-sync <kind>',
      'remove this syncing during the cuts, so that the run must fail',
    ).choices(['files', 'commits']),
  )
  .parse();
const { cuts, stack: chosen, withoutSync } = program.opts();
const [kills = cuts === undefined ? DEFAULT_KILLS : 0, filter] = program.processedArgs;

const select = (defaults) =>
  chosen?.map((name) => STACKS[name]) ??
  defaults.filter(({ name }) => name.toLowerCase().includes(filter.toLowerCase()));
const killed = kills > 0 ? select([SQLITE_LOCAL, POSTGRES_S3]) : [];
// The S3 server keeps its power, so a cut says most about local storage.
const cut = cuts > 0 ? select([SQLITE_LOCAL, POSTGRES_LOCAL]) : [];
if (killed.length + cut.length === 0)
  program.error('There is nothing to run. Check the counts and the filter.');
if (withoutSync && cut.length === 0)
  program.error('--without-sync needs --cuts: a kill loses nothing that is unsynced.');
if (cut.length > 0 && lacks('mounts')) program.error(`To cut the power, ${NEEDS.mounts.fix}.`);

const progress = (stack, unit) => (count) =>
  count % 50 === 0 && console.error(`${stack.name}: ${count} ${unit}`);
const runs = [
  ...killed.map((stack) => [stack, () => crashRun(stack, kills, progress(stack, 'kills'))]),
  ...cut.map((stack) => [
    stack,
    () => powerCutRun(stack, cuts, { withoutSync, onCut: progress(stack, 'cuts') }),
  ]),
];

function printTable(results) {
  const row = (label, cell) => console.log(`| ${[label, ...results.map(cell)].join(' | ')} |`);
  row('', ({ stack }) => stack.name);
  row('---', () => '---');
  for (const [key, label] of Object.entries(ROWS))
    row(label, (result) => (result[key] ?? 0).toLocaleString('en'));
}

// Exiting by itself lets the run unmount its disk.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const needs = [...new Set(runs.flatMap(([stack]) => stack.needs))];
await withServers(
  async () => {
    const missing = needs.find((need) => !NEEDS[need].has());
    if (missing) throw new Error(`A server is not installed. To install it: ${NEEDS[missing].fix}`);
    process.env.TEST_MAIN = await bundleCommand(join(process.env.TEST_SCRATCH, 'command'));
    // No server lives for long enough to repay the last tier of compiling.
    process.env.BUN_JSC_useFTLJIT = '0';
    const results = [];
    for (const [stack, run] of runs) {
      const totals = await run();
      console.log(`${stack.name}: nothing lost, nothing orphaned.`, totals);
      results.push({ stack, ...totals });
    }
    printTable(results);
  },
  { needs },
);
process.exit();
