// `npm run installs`: installs the package outside the checkout, in each way that the README names, and runs the main job there.
// From git, that is the last commit.
import { expect } from 'bun:test';
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { $ } from 'bun';
import { download } from '../support/client.ts';
import { runReadmeExamples } from '../support/readme.ts';
import { freePort } from '../support/servers.ts';
import { eventually } from '../support/wait.ts';

const root = join(import.meta.dir, '../..');
const scratch = mkdtempSync(join(tmpdir(), 'stowage-installs-'));
const TOOLS = ['sh', 'bash', 'env', 'git', 'curl', 'uname', 'dirname', 'basename', 'sed'];

/** A PATH with one runtime, and not the other. */
function pathWith(name, programs) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  for (const [program, path] of [...TOOLS.map((tool) => [tool, Bun.which(tool)]), ...programs])
    symlinkSync(realpathSync(path), join(folder, program));
  return folder;
}

const MACHINES = {
  npm: {
    PATH: pathWith(
      'node-only',
      ['node', 'npm', 'npx'].map((name) => [name, Bun.which(name)]),
    ),
    add: ['npm', 'install', '--no-audit', '--no-fund'],
    runtime: 'node',
    stowage: 'npx --no stowage',
  },
  bun: {
    PATH: pathWith('bun-only', [['bun', process.execPath]]),
    add: ['bun', 'add'],
    runtime: 'bun',
    stowage: 'bun run --silent stowage',
  },
};

const TYPED_USE = `import { type Asset, createClient } from 'stowage/client';
export const asset: Asset = await createClient({ url: '' }).upload(new Blob([]), { onProgress: ({ loaded }) => loaded.toFixed() });
// @ts-expect-error The types are real ones.
asset.size.toUpperCase();`;

async function tryInstall(manager, source, spec) {
  const started = Date.now();
  const { PATH, add, runtime, stowage } = MACHINES[manager];
  // A manager's second install finds the dependencies of its first, and nothing of Stowage itself.
  const cwd = join(scratch, manager);
  for (const left of [
    'node_modules/stowage',
    'storage',
    'bun.lock',
    'package-lock.json',
    'node_modules/.package-lock.json',
  ])
    rmSync(join(cwd, left), { recursive: true, force: true });
  await Bun.write(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_registry)|INIT_CWD|NODE$)/.test(name),
  );
  const env = { ...Object.fromEntries(inherited), PATH, PORT: String(freePort()) };
  await $`${join(PATH, add[0])} ${add.slice(1)} ${spec}`.cwd(cwd).env(env).quiet();

  const url = `http://127.0.0.1:${env.PORT}`;
  const service = Bun.spawn(['sh', '-c', `exec ${stowage} serve`], {
    cwd,
    env,
    stdout: 'ignore',
    stderr: 'ignore',
    detached: true,
  });
  try {
    await eventually(() => download(`${url}/health`), 120_000);
    await runReadmeExamples({ cwd, env, url, runtime: join(PATH, runtime), stowage });
    const page = String(await download(`${url}/sign-in`));
    expect(page).toContain('type="password"');
    await download(url + /<script type="module" src="([^"]+)"/.exec(page)[1]);
    expect(existsSync(join(cwd, 'storage/stowage.sqlite'))).toBe(true);
  } finally {
    process.kill(-service.pid, 'SIGTERM');
    await service.exited;
  }
  await Bun.write(join(cwd, 'use.ts'), TYPED_USE);
  // From git, Bun builds nothing, so the types are the source's own.
  const compilerOptions = {
    noEmit: true,
    // Only TypeScript's own declarations go unchecked. The package's are checked.
    skipDefaultLibCheck: true,
    strict: true,
    module: 'nodenext',
    types: [],
    allowImportingTsExtensions: manager === 'bun',
  };
  await Bun.write(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['use.ts'] }));
  await $`${process.execPath} ${join(root, 'node_modules/typescript/lib/tsc.js')}`.cwd(cwd).quiet();
  console.log(`ok  ${manager}, from ${source} (${Math.round((Date.now() - started) / 1000)} s)`);
}

try {
  const tarball = join(
    scratch,
    (await $`npm pack --silent --pack-destination ${scratch}`.cwd(root).text()).trim().split('\n').at(-1),
  );
  const tries = Object.keys(MACHINES).map(async (manager) => {
    await tryInstall(manager, 'pack', tarball);
    await tryInstall(manager, 'git', `git+file://${root}`);
  });
  for (const { reason } of await Promise.allSettled(tries)) {
    if (!reason) continue;
    console.error(reason.stderr ? `${reason.stdout}${reason.stderr}` : reason);
    process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
