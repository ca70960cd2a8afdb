// Builds a released version from git history, and runs it or the current code as a command.
// Nothing in this folder imports the product's source, so these tests outlive any change to its internals.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { findBun } from '../../bin/runtime.js';
import { RELEASED_COMMIT } from '../support/needs.ts';
import { eventually } from '../support/wait.ts';

const ROOT = join(import.meta.dir, '../..');
const CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'stowage-tests');

async function step(cwd, command) {
  const child = Bun.spawn(command, { cwd, stdout: 'ignore', stderr: 'pipe' });
  const [errors, code] = await Promise.all([child.stderr.text(), child.exited]);
  if (code !== 0) throw new Error(`Building the release failed at "${command.join(' ')}":\n${errors}`);
}

/** The cached folder appears only when it is complete, so an interrupted build is never used. */
async function build(folder) {
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(`${folder}-building-`);
  try {
    await step(ROOT, ['git', 'archive', `--output=${join(draft, 'source.tar')}`, RELEASED_COMMIT]);
    await step(draft, ['tar', '-xf', 'source.tar']);
    await step(draft, [process.execPath, 'install', '--production', '--frozen-lockfile', '--ignore-scripts']);
    await step(draft, [findBun(join(draft, 'node_modules')), 'scripts/build.ts']);
    // Another test run may have finished the same build in the meantime.
    if (!existsSync(folder)) renameSync(draft, folder);
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

function version(bun, root) {
  const { PATH, HOME, UV_THREADPOOL_SIZE, BUN_JSC_useFTLJIT } = process.env;
  const spawn = (env, args, stdin) =>
    Bun.spawn([bun, '--no-env-file', '--no-orphans', join(root, 'src/main.ts'), ...args], {
      cwd: root,
      env: { PATH, HOME, UV_THREADPOOL_SIZE, BUN_JSC_useFTLJIT, ...env },
      stdin: stdin ? Buffer.from(stdin) : 'ignore',
      stderr: 'pipe',
    });
  return {
    /** Runs a command that must succeed, and returns what it printed. */
    async run(env, args, stdin) {
      const child = spawn(env, args, stdin);
      const [out, err, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
      if (code !== 0) throw new Error(`"${args.join(' ')}" exited with ${code}:\n${out}${err}`);
      return out.trim();
    },

    async serve(env) {
      const child = spawn(env, ['serve']);
      const url = `http://127.0.0.1:${env.PORT}`;
      const output = Promise.all([child.stdout.text(), child.stderr.text()]);
      await eventually(() => child.exitCode !== null || fetch(`${url}/health`));
      if (child.exitCode !== null) throw new Error(`The service did not start:\n${(await output).join('')}`);
      return {
        url,
        async [Symbol.asyncDispose]() {
          child.kill('SIGKILL');
          await child.exited;
        },
      };
    },
  };
}

export const current = version(process.execPath, ROOT);

/** The release, on the Bun and the dependencies that its own lock file pins, with its built client. */
export async function loadRelease() {
  const folder = join(CACHE, RELEASED_COMMIT);
  if (!existsSync(folder)) await build(folder);
  return {
    ...version(findBun(join(folder, 'node_modules')), folder),
    client: await import(join(folder, 'dist/client/index.js')),
  };
}
