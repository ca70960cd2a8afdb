// Plain JavaScript with no dependency: it runs on Node 20 or Bun before anything is installed.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { availableParallelism, constants } from 'node:os';
import { join } from 'node:path';

/** Bun has one thread for files on each core, and each is held for as long as a disk takes to sync. */
const DEFAULTS = { UV_THREADPOOL_SIZE: String(Math.max(16, availableParallelism())) };

/**
 * Finds the Bun binary under a `node_modules` folder, whether or not its install script ran.
 * @param {string} modules
 * @returns {string | undefined}
 */
export function findBun(modules) {
  const system = process.platform === 'win32' ? 'windows' : process.platform;
  const processor = process.arch === 'arm64' ? 'aarch64' : process.arch;
  const binary = system === 'windows' ? 'bun.exe' : 'bun';
  const libc = existsSync('/etc/alpine-release') ? '-musl' : '';
  return [
    join(modules, '@oven', `bun-${system}-${processor}${libc}`, 'bin', binary),
    join(modules, 'bun', 'bin', 'bun.exe'),
  ].find((path) => existsSync(path));
}

/**
 * Runs a program to its end, passing on the signals that ask it to stop.
 * @param {string} program
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptions} [options]
 * @returns {Promise<number>} its exit code
 */
export function run(program, args, options = {}) {
  return new Promise((resolve, reject) => {
    const env = { ...DEFAULTS, ...(options.env ?? process.env) };
    const child = spawn(program, args, { stdio: 'inherit', ...options, env });
    /** @param {NodeJS.Signals} signal */
    const forward = (signal) => child.kill(signal);
    process.on('SIGTERM', forward).on('SIGINT', forward);
    child.on('error', reject);
    child.on('exit', (code, signal) => {
      process.off('SIGTERM', forward).off('SIGINT', forward);
      resolve(code ?? 128 + (signal ? constants.signals[signal] : 0));
    });
  });
}
