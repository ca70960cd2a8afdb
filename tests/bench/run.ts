// `npm run bench [-- NAME...]`: measures the real service, and prints tables for docs/benchmarks.md. Linux only.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres, startS3 } from '../support/servers.ts';

const ALL = ['transfers', 'images'];
const names = process.argv.length > 2 ? process.argv.slice(2) : ALL;
const unknown = names.find((name) => !ALL.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${ALL.join(', ')}.`);

process.env.TEST_SCRATCH = mkdtempSync(join(tmpdir(), 'stowage-bench-'));
const servers = (await Promise.all([startPostgres(), startS3()])).filter(Boolean);
Object.assign(process.env, ...servers.map((server) => server.env));
try {
  for (const name of names) await (await import(`./${name}.ts`)).run();
} finally {
  await Promise.all(servers.map((server) => server.stop()));
  rmSync(process.env.TEST_SCRATCH, { recursive: true, force: true });
}
process.exit();
