import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { $ } from 'bun';
import { spawnService } from '../support/process.ts';
import { newInstallation, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

export const MiB = 2 ** 20;

/** Resident memory in MiB, of a process and all that it started. With `isAlone`, of that process only. */
export function memoryOf(pid, { isAlone = false } = {}) {
  try {
    const own = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
    if (isAlone) return own;
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' ').filter(Boolean),
    );
    return children.reduce((sum, child) => sum + memoryOf(child), own);
  } catch {
    // It ended between two reads.
    return 0;
  }
}

/** Gives a function that says how many MiB one process has added at its peak. The kernel keeps count, which costs nothing. */
export function watchPeak(pid) {
  const read = (name) =>
    Number(new RegExp(`${name}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
  writeFileSync(`/proc/${pid}/clear_refs`, '5');
  const idle = read('VmRSS');
  return () => read('VmHWM') - idle;
}

/** Runs `work` while sampling a process's memory every 50 ms. */
export async function measure(pid, work) {
  const idle = memoryOf(pid);
  let peak = idle;
  const sampler = setInterval(() => {
    peak = Math.max(peak, memoryOf(pid));
  }, 50);
  const started = performance.now();
  const result = await work().finally(() => clearInterval(sampler));
  return { result, seconds: (performance.now() - started) / 1000, idle, peak };
}

export async function secondsOf(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

export const perSecond = async (count, work) => count / (await secondsOf(work));

/** Calls `work` with each number below `count`, `lanes` at a time. */
export function inLanes(lanes, count, work) {
  let next = 0;
  return Promise.all(
    Array.from({ length: lanes }, async () => {
      while (next < count) await work(next++);
    }),
  );
}

/** A new process with the default settings, and an admin. */
export async function newService(stack = SQLITE_LOCAL, settings = {}) {
  const service = await spawnService(await newInstallation(stack, settings));
  return Object.assign(service, { person: await service.person() });
}

export const curl = ({ key }, ...args) =>
  $`curl -sS --fail-with-body -H ${`Authorization: Bearer ${key}`} ${args}`.json();

/** Sends a file on disk as a raw body, and gives the asset. */
export const uploadRaw = ({ url, person }, path, ...flags) =>
  curl(person, ...flags, '-X', 'POST', '-T', path, `${url}/api/uploads?filename=a.bin`);

const hashOf = async (command) => (await command.text()).split(' ')[0];

export const sha256At = (url) => hashOf($`bash -c ${'curl -sSf "$0" | openssl dgst -sha256 -r'} ${url}`);

export async function randomFile(size, folder = scratchFolder()) {
  const path = join(folder, 'a.bin');
  await $`head -c ${size} /dev/urandom > ${Bun.file(path)}`;
  return { path, sha256: await hashOf($`openssl dgst -sha256 -r ${path}`) };
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

export function printHead(title, ...cells) {
  console.log(`\n${title}\n`);
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}
