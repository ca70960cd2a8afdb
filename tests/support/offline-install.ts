// Does what `npm install [PACKAGE…]` would do in the working folder, without a registry.
// A tarball is unpacked, and any other package is linked to the copy that this project has installed.
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';

const installed = join(import.meta.dir, '../../node_modules');

async function readDependencies(folder) {
  return Object.entries((await Bun.file(join(folder, 'package.json')).json()).dependencies ?? {});
}

async function install([name, range = '*']) {
  const target = join('node_modules', name);
  mkdirSync(dirname(target), { recursive: true });
  if (range.startsWith('file:')) {
    mkdirSync(target);
    await Bun.$`tar -xzf ${range.slice('file:'.length)} -C ${target} --strip-components=1`;
    for (const dependency of await readDependencies(target)) await install(dependency);
    return;
  }
  const { version } = await Bun.file(join(installed, name, 'package.json')).json();
  if (!Bun.semver.satisfies(version, range)) throw new Error(`${name} is ${version} here, and not ${range}.`);
  if (!existsSync(target)) symlinkSync(join(installed, name), target);
}

const named = process.argv.slice(2).map((argument) => argument.split(/(?<=.)@/));
for (const dependency of named.length > 0 ? named : await readDependencies('.')) await install(dependency);
symlinkSync(join(installed, '.bin'), 'node_modules/.bin');
