// Behind every npm script: installs what bun.lock pins, builds the pages, then runs the task on Bun.
// The scripts that serve start this with `exec`, or npm's shell would swallow SIGTERM. What follows
// their `||` is for Windows, which has no `exec`.
import { createHash } from 'node:crypto';
import {
  copyFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { findBun, run } from './runtime.js';

const root = join(dirname(fileURLToPath(import.meta.url)), '..');
const modules = join(root, 'node_modules');
const bootstrap = join(root, '.bootstrap');

/**
 * Runs a preparing step. Its output goes to standard error, so that a task's own stays parsable.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 * @returns {Promise<void>}
 */
async function prepare(program, args, options = {}) {
  const code = await run(program, args, { cwd: root, stdio: ['ignore', 2, 2], ...options });
  if (code === 0) return;
  console.error(`stowage: "${[program, ...args].join(' ')}" failed with exit code ${code}.`);
  process.exit(code);
}

/** @returns {Promise<string>} the pinned Bun, fetched outside `node_modules` so that it can fill it */
async function fetchBun() {
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  mkdirSync(bootstrap, { recursive: true });
  writeFileSync(join(bootstrap, 'package.json'), JSON.stringify({ dependencies: { bun: dependencies.bun } }));
  const options = { cwd: bootstrap, shell: process.platform === 'win32' };
  if (process.versions.bun) await prepare(process.execPath, ['install', '--ignore-scripts'], options);
  else
    await prepare(
      'npm',
      ['install', '--prefix', '.', '--ignore-scripts', '--no-audit', '--no-fund'],
      options,
    );
  const bun = findBun(join(bootstrap, 'node_modules'));
  if (!bun) throw new Error(`Bun has no build for ${process.platform} on ${process.arch}.`);
  return bun;
}

/**
 * @param {boolean} needsTools whether to install the workspace `tools` too, which is most of the download
 * @returns {Promise<string>} the pinned Bun, with the dependencies in place
 */
async function install(needsTools) {
  const stamp = join(modules, '.stowage-lock');
  const lock = createHash('sha256')
    .update(readFileSync(join(root, 'bun.lock')))
    .digest('hex');
  const installed = findBun(modules);
  const last = existsSync(stamp) ? readFileSync(stamp, 'utf8') : undefined;
  const wanted = needsTools ? lock : `${lock} without tools`;
  if (installed && (last === wanted || last === lock)) return installed;

  console.error('stowage: installing dependencies');
  // Some tools, such as Next.js, are also optional peers of a library.
  const filter = needsTools ? [] : ['--filter', './', '--omit=peer'];
  await prepare(await fetchBun(), ['install', '--frozen-lockfile', '--ignore-scripts', ...filter]);
  rmSync(bootstrap, { recursive: true, force: true });
  writeFileSync(stamp, wanted);
  const bun = findBun(modules);
  if (!bun) throw new Error('The install left no Bun binary in node_modules.');
  return bun;
}

/**
 * Makes `npx bun` work. Bun's package holds placeholders until its install script puts the binary there,
 * and dependencies are installed without their scripts.
 * @param {string} bun
 * @returns {void}
 */
function linkBun(bun) {
  for (const name of ['bun.exe', 'bunx.exe']) {
    const command = join(modules, 'bun', 'bin', name);
    if (!existsSync(command) || statSync(command).size === statSync(bun).size) continue;
    // The placeholder may be a hard link into a package cache, so it is replaced and never written to.
    rmSync(command);
    try {
      linkSync(bun, command);
    } catch {
      copyFileSync(bun, command);
    }
  }
}

/** @type {Record<string, string[]>} */
const tasks = {
  start: ['src/main.ts', 'serve'],
  cli: ['src/main.ts'],
  dev: ['scripts/dev.ts'],
  build: ['scripts/build.ts'],
  prepare: ['scripts/build.ts', '--types'],
  'client-package': ['scripts/build.ts', '--package'],
  installs: ['tests/installs/run.ts'],
  test: ['tests/run.ts'],
  bench: ['tests/bench/run.ts'],
  crash: ['tests/crash/run.ts'],
  check: ['scripts/check.ts'],
  format: ['scripts/format.ts'],
  migrations: ['scripts/migrations.ts'],
};

const TASKS_WITHOUT_TOOLS = ['start', 'cli', 'dev', 'build', 'prepare', 'client-package'];

const [name = '', ...extra] = process.argv.slice(2);
const task = tasks[name];
if (!task) throw new Error(`Unknown task "${name}". Expected one of: ${Object.keys(tasks).join(', ')}.`);

// A package manager runs `prepare` when it has just installed everything in its own way.
const isJustInstalled = name === 'prepare' && existsSync(join(modules, 'vite'));
const bun = (isJustInstalled && findBun(modules)) || (await install(!TASKS_WITHOUT_TOOLS.includes(name)));
linkBun(bun);
const args = [...task, ...extra];
if (name === 'test' || name === 'bench' || args[1] === 'serve') await prepare(bun, ['scripts/build.ts']);
process.exit(await run(bun, ['--no-orphans', ...args], { cwd: root }));
