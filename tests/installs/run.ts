// `npm run installs [-- FILTER]`: installs the packages outside the checkout, in each way that the README names,
// and uses them there. A clone and an install from git have the last commit.
import { expect } from 'bun:test';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { tryClientPackage } from './client.ts';
import { BUN, NPM, pack, root, run, scratch } from './machines.ts';
import { expectDecoders, tryServerPackage, useServer } from './server.ts';

async function tryClone() {
  const clone = join(scratch, 'clone');
  await run(NPM, scratch, ['git', 'clone', '--quiet', root, clone]);
  // This comes first, since it must work in a clone in which nothing has run yet.
  const tarball = await pack(clone, './packages/client');
  // Both installs from git build the pages. The clone builds them only if its sources differ from the checkout's.
  await serverTarball();
  for (const built of ['browser', 'server', 'sources.sha256'])
    cpSync(join(root, 'dist', built), join(clone, 'dist', built), { recursive: true });
  let report;
  await useServer(NPM, clone, {
    start: 'npm start',
    stowage: 'npm run -s cli --',
    more: async (url, key) => {
      report = await tryClientPackage(tarball, url, key);
    },
  });
  for (const tool of ['next', 'playwright-core'])
    expect(existsSync(join(clone, 'node_modules', tool)), `${tool} is installed`).toBe(false);
  return report;
}

let packing;
function serverTarball() {
  packing ??= pack(root, '.');
  return packing;
}

const WAYS = {
  'npm start in a clone': tryClone,
  'npm, from a tarball': async () => tryServerPackage(NPM, await serverTarball(), expectDecoders),
  'npm, from git': () => tryServerPackage(NPM, `git+file://${root}`),
  'Bun, from a tarball': async () => tryServerPackage(BUN, await serverTarball()),
  'Bun, from git': () => tryServerPackage(BUN, `git+file://${root}`, expectDecoders),
};

const filter = new RegExp(process.argv[2] ?? '');
const chosen = Object.entries(WAYS).filter(([name]) => filter.test(name));
try {
  if (chosen.length === 0) throw new Error(`None of these matches: ${Object.keys(WAYS).join('; ')}.`);
  await Promise.all(
    chosen.map(async ([name, attempt]) => {
      try {
        console.log(`ok  ${name}: ${await attempt()}`);
      } catch (error) {
        console.error(`failed  ${name}\n`, error.stderr ? `${error.stdout}${error.stderr}` : error);
        process.exitCode = 1;
      }
    }),
  );
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
