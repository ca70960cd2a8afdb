import { once } from 'node:events';
import { createServer } from 'node:net';
import { availableParallelism } from 'node:os';
import type { Subprocess } from 'bun';
import type { Config, Environment } from './config/index.ts';
import { addressTaken } from './http/index.ts';
import type { Logger } from './logger.ts';

const RESTART_AFTER_MS = 1000;

/** Processes that share a port would also share it with a stranger that asks to. */
async function requireFreePort(config: Config): Promise<void> {
  const probe = createServer().listen(config.port, config.host);
  await once(probe, 'listening').catch((error) => {
    throw addressTaken(config, error);
  });
  await once(probe.close(), 'close');
}

/** Keeps `count` copies of this program running with `args`, until disposed. The kernel shares connections among them. */
export async function supervise(
  config: Config,
  log: Logger,
  env: Environment,
  count: number,
  args: string[],
): Promise<AsyncDisposable> {
  await requireFreePort(config);
  const running = new Set<Subprocess>();
  const decoders = String(Math.max(1, Math.floor(availableParallelism() / count)));
  let isStopping = false;

  async function keepRunning(): Promise<void> {
    while (!isStopping) {
      const child = Bun.spawn([process.execPath, '--no-orphans', '--no-env-file', Bun.main, ...args], {
        env: { ...env, IMAGE_WORKERS: env.IMAGE_WORKERS || decoders },
        stdio: ['ignore', 'inherit', 'inherit'],
      });
      running.add(child);
      const code = await child.exited;
      running.delete(child);
      if (isStopping) return;
      log.error({ code }, 'a process ended, and is started again');
      await Bun.sleep(RESTART_AFTER_MS);
    }
  }

  const kept = Array.from({ length: count }, keepRunning);
  return {
    async [Symbol.asyncDispose]() {
      isStopping = true;
      for (const child of running) child.kill('SIGTERM');
      await Promise.all(kept);
    },
  };
}
