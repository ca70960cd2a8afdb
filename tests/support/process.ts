import { expect } from 'bun:test';
import { join } from 'node:path';
import { openApp } from '../../src/app.ts';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { helpersFor, quietLog } from './service.ts';
import { eventually } from './wait.ts';

const MAIN = join(import.meta.dir, '../../src/main.ts');
// Bun keeps what it has transpiled under HOME.
const { PATH, HOME, UV_THREADPOOL_SIZE, BUN_JSC_useFTLJIT } = process.env;

export function spawn(env, args, stdin) {
  const command = [process.execPath, '--no-env-file', '--no-orphans', MAIN, ...args];
  return Bun.spawn(command, {
    env: { PATH, HOME, UV_THREADPOOL_SIZE, BUN_JSC_useFTLJIT, ...env },
    stdin: stdin ? Buffer.from(stdin) : 'ignore',
    stderr: 'pipe',
  });
}

export async function cli(env, args, stdin) {
  const child = spawn(env, args, stdin);
  const [out, err, code] = await Promise.all([child.stdout.text(), child.stderr.text(), child.exited]);
  return { out, err, code };
}

/** `stowage serve` as a process of its own, with the same helpers as `startService`. */
export async function spawnService(env, flags = []) {
  const child = spawn(env, ['serve', ...flags]);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.pipeThrough(new TextDecoderStream()).pipeTo(
      new WritableStream({
        write(text) {
          output += text;
        },
      }),
    );
  }
  await eventually(() => expect(output).toContain('"listening"'));
  const app = await openApp(loadConfig(env), quietLog);
  return {
    ...helpersFor(app, env),
    child,
    output: () => output,
    setupLink: () => eventually(() => /http\S+\/setup\S+/.exec(output)[0]),
    async kill() {
      child.kill('SIGKILL');
      await child.exited;
    },
    async [Symbol.asyncDispose]() {
      await this.kill();
      await app[Symbol.asyncDispose]();
    },
  };
}

export const CLEAN = { code: 0, missing: [], corrupt: [], strays: [] };

/** `check --json`, with its exit code. */
export async function check({ env }, ...flags) {
  const { out, err, code } = await cli(env, ['check', '--json', ...flags]);
  expect(out, err).toStartWith('{');
  return { code, ...JSON.parse(out) };
}
