// Rebuilds and restarts the service when a source file changes. Open pages then reload themselves.
import { watch } from 'node:fs';
import type { Subprocess } from 'bun';

const SETTLE_MS = 100;

let server: Subprocess | undefined;
let restarts: Promise<void> = Promise.resolve();
let timer: Timer | undefined;

function bun(...args: string[]): Subprocess {
  return Bun.spawn([process.execPath, ...args], { stdio: ['ignore', 'inherit', 'inherit'] });
}

async function stop(): Promise<void> {
  server?.kill();
  await server?.exited;
}

async function restart(): Promise<void> {
  if ((await bun('scripts/build.ts').exited) !== 0) return;
  await stop();
  server = bun('src/main.ts', 'serve', '--live-reload');
}

function schedule(): void {
  clearTimeout(timer);
  timer = setTimeout(() => {
    restarts = restarts.then(restart);
  }, SETTLE_MS);
}

for (const folder of ['src', 'migrations']) watch(folder, { recursive: true }, schedule);
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop().then(() => process.exit(0)));
schedule();
