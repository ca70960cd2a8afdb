import { mkdirSync, mkdtempSync, realpathSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { $ } from 'bun';

export const root = join(import.meta.dir, '../..');
export const scratch = mkdtempSync(join(tmpdir(), 'stowage-installs-'));

const TOOLS = ['sh', 'bash', 'env', 'git', 'curl', 'uname', 'dirname', 'basename', 'sed'];

/** An environment whose PATH has the programs of one runtime, and not those of the other. */
function environmentWith(name, programs) {
  const PATH = join(scratch, name);
  mkdirSync(PATH);
  for (const [program, path] of [...TOOLS.map((tool) => [tool, Bun.which(tool)]), ...programs])
    symlinkSync(realpathSync(path), join(PATH, program));
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_registry)|INIT_CWD|NODE$)/.test(name),
  );
  // Bun's last tier of compilation costs these short runs more than it saves them.
  return { ...Object.fromEntries(inherited), PATH, BUN_JSC_useFTLJIT: '0' };
}

export const NPM = {
  env: environmentWith(
    'node-only',
    ['node', 'npm', 'npx'].map((name) => [name, Bun.which(name)]),
  ),
  add: ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline'],
  runtime: 'node',
  stowage: 'npx --no stowage',
};

export const BUN = {
  env: environmentWith('bun-only', [['bun', process.execPath]]),
  add: ['bun', 'add'],
  runtime: 'bun',
  stowage: 'bun run --silent stowage',
};

export function run({ env }, cwd, [program, ...args]) {
  return $`${join(env.PATH, program)} ${args}`.cwd(cwd).env(env).quiet();
}

/** Installs a package into a new project. Returns the project's folder and all that the installer printed. */
export async function install(machine, spec) {
  const cwd = mkdtempSync(join(scratch, 'project-'));
  await Bun.write(join(cwd, 'package.json'), '{ "private": true, "type": "module" }');
  const { stdout, stderr } = await run(machine, cwd, [...machine.add, spec]);
  return { cwd, output: `${stdout}${stderr}` };
}

/** Runs `npm pack` on a folder of a checkout, and returns the tarball's path. */
export async function pack(checkout, folder) {
  const printed = await run(NPM, checkout, ['npm', 'pack', folder, '--pack-destination', scratch]).text();
  return join(scratch, printed.trim().split('\n').at(-1));
}

/** Returns the bytes that a project's packages take on the disk. */
export async function installedSize(cwd) {
  return Number.parseInt(await $`du -sk node_modules`.cwd(cwd).text(), 10) * 1024;
}

/** Checks a file as a strict project does. The declarations of its packages are checked too. */
export async function checkTypes(cwd, source, options) {
  await Bun.write(join(cwd, 'use.ts'), source);
  const compilerOptions = { noEmit: true, skipDefaultLibCheck: true, strict: true, types: [], ...options };
  await Bun.write(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['use.ts'] }));
  await $`${process.execPath} ${join(root, 'node_modules/@typescript/native/bin/tsc')}`.cwd(cwd).quiet();
}

export const TYPED_CLIENT = `import { type Asset, createClient } from 'stowage/client';
export const asset: Asset = await createClient({ url: '' }).upload(new Blob([]), { onProgress: ({ loaded }) => loaded.toFixed() });
// @ts-expect-error The types are real ones.
asset.size.toUpperCase();`;
