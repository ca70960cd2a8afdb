#!/usr/bin/env node
// The installed command. It runs the service on the Bun that came with it, in the working folder.
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildPackage } from './first-build.js';
import { findBun, run } from './runtime.js';

const root = join(dirname(realpathSync(fileURLToPath(import.meta.url))), '..');

/**
 * @param {string} folder
 * @returns {string | undefined}
 */
function bunAbove(folder) {
  const modules = join(folder, 'node_modules');
  // Some package managers link to a store, where a package's dependencies lie beside it.
  const beside = existsSync(join(modules, 'bun')) ? dirname(realpathSync(join(modules, 'bun'))) : modules;
  return findBun(beside) ?? (dirname(folder) === folder ? undefined : bunAbove(dirname(folder)));
}

const bun = bunAbove(root) ?? (process.versions.bun ? process.execPath : undefined);
if (!bun) {
  console.error(
    'stowage: Bun was not installed with it. Install again, without leaving out optional dependencies.',
  );
  process.exit(1);
}

// The working folder's own bunfig.toml is for another program.
const flags = ['--no-orphans', `--config=${join(root, 'bunfig.toml')}`];
if (!existsSync(join(root, 'dist'))) {
  console.error('stowage: this copy came from git, so its first run downloads the build tools and builds it');
  if (!(await buildPackage(root, bun))) {
    console.error(
      'stowage: the build failed. It needs the package registry; a tarball from "npm pack" does not.',
    );
    process.exit(1);
  }
}

// A clone has every library installed, and runs its sources. An installed package runs its bundle.
const isClone = existsSync(join(root, 'node_modules/elysia'));
const main = join(root, isClone ? 'src/main.ts' : 'dist/service/main.js');
const env = { ...process.env, INIT_CWD: process.cwd() };
process.exit(await run(bun, [...flags, main, ...process.argv.slice(2)], { env }));
