import cluster from 'node:cluster';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { availableParallelism } from 'node:os';
import type { Config, Environment } from '../config/index.ts';
import { addressTaken, type ListenAddress } from '../http/server.ts';
import type { Logger } from '../logger.ts';

const RESTART_AFTER_MS = 1000;

/** Without this check, each worker would fail to listen and be restarted forever. */
async function requireFreePort(address: ListenAddress): Promise<void> {
  const probe = createServer().listen(address.port, address.host);
  await once(probe, 'listening').catch((error) => {
    throw addressTaken(address, error);
  });
  await once(probe.close(), 'close');
}

/** Keeps `count` copies of this command running on one port, until disposed. */
export async function supervise(
  config: Config,
  log: Logger,
  env: Environment,
  count: number,
): Promise<AsyncDisposable> {
  const { host, port, s3Api } = config;
  await requireFreePort({ host, port, setting: 'PORT' });
  if (s3Api) await requireFreePort({ host, port: s3Api.port, setting: 'S3_API_PORT' });
  const decoders = String(Math.max(1, Math.floor(availableParallelism() / count)));
  let isStopping = false;

  async function keepRunning(): Promise<void> {
    while (!isStopping) {
      const [code] = await once(
        cluster.fork({ IMAGE_WORKERS: env.IMAGE_WORKERS || decoders }).process,
        'exit',
      );
      if (isStopping) return;
      log.error({ code }, 'a process ended, and is started again');
      await Bun.sleep(RESTART_AFTER_MS);
    }
  }

  const kept = Array.from({ length: count }, keepRunning);
  return {
    async [Symbol.asyncDispose]() {
      isStopping = true;
      for (const worker of Object.values(cluster.workers ?? {})) worker?.process.kill('SIGTERM');
      await Promise.all(kept);
    },
  };
}
