import { expect } from 'bun:test';
import { join } from 'node:path';
import { openApp } from '../../src/app.ts';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { helpersFor, quietLog } from './service.ts';
import { eventually } from './wait.ts';

const MAIN = join(import.meta.dir, '../../src/main.ts');

export function spawn(env, args, stdin) {
  // `TEST_MAIN` is a bundle of the same sources, which starts faster. Bun keeps what it has transpiled under HOME.
  const { TEST_MAIN = MAIN, PATH, HOME, UV_THREADPOOL_SIZE, BUN_JSC_useFTLJIT } = process.env;
  return Bun.spawn([process.execPath, '--no-env-file', '--no-orphans', TEST_MAIN, ...args], {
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

/** Starts `stowage serve` and waits until it listens. Nothing in the test process opens its database. */
export async function spawnServer(env, flags = []) {
  const child = spawn(env, ['serve', ...flags]);
  let output = '';
  let isListening = false;
  const listening = Promise.withResolvers();
  const reading = [child.stdout, child.stderr].map(async (stream) => {
    for await (const text of stream.pipeThrough(new TextDecoderStream())) {
      output += text;
      // Each search copies all the output, which would slow a long benchmark more and more.
      isListening ||= output.includes('"listening"');
      if (isListening) listening.resolve(true);
    }
  });
  if (!(await Promise.race([listening.promise, Promise.all(reading).then(() => false)])))
    throw new Error(`The service ended before it listened:\n${output}`);
  async function kill() {
    child.kill('SIGKILL');
    await child.exited;
  }
  return {
    child,
    output: () => output,
    setupLink: () => eventually(() => /http\S+\/setup\S+/.exec(output)[0]),
    kill,
    [Symbol.asyncDispose]: kill,
  };
}

/** `stowage serve` as a process of its own, with the same helpers as `startService`. */
export async function spawnService(env, flags = []) {
  const server = await spawnServer(env, flags);
  const app = await openApp(loadConfig(env), quietLog);
  return {
    ...helpersFor(app, env),
    ...server,
    async [Symbol.asyncDispose]() {
      await server.kill();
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
