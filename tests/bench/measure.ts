import { readdirSync, readFileSync } from 'node:fs';

export const MiB = 2 ** 20;

/** Resident memory in MiB, of a process and all that it started. */
export function memoryOf(pid) {
  try {
    const own = Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
    const children = readdirSync(`/proc/${pid}/task`).flatMap((task) =>
      readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' ').filter(Boolean),
    );
    return children.reduce((sum, child) => sum + memoryOf(child), own);
  } catch {
    // It ended between two reads.
    return 0;
  }
}

/** Runs `work` while sampling a process's memory every 10 ms. */
export async function measure(pid, work) {
  const idle = memoryOf(pid);
  let peak = idle;
  const sampler = setInterval(() => {
    peak = Math.max(peak, memoryOf(pid));
  }, 10);
  const started = performance.now();
  const result = await work().finally(() => clearInterval(sampler));
  return { result, seconds: (performance.now() - started) / 1000, idle, peak };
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
