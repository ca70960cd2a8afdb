// Bun runs no script when it installs a package from git, so the command builds such a package on its first run.
import { cpSync, existsSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from './runtime.js';

/**
 * Builds `dist/` in a temporary copy of the package, so that the build tools do not stay on the disk.
 * @param {string} root
 * @param {string} bun
 * @returns {Promise<boolean>} whether it worked
 */
export async function buildPackage(root, bun) {
  const copy = mkdtempSync(join(tmpdir(), 'stowage-build-'));
  const incoming = join(root, `dist-${process.pid}`);
  try {
    cpSync(root, copy, { recursive: true, filter: (path) => path !== join(root, 'node_modules') });
    // The only workspace holds the test tools, some of which the lock file also lists as optional peers.
    const { workspaces: _, ...manifest } = JSON.parse(readFileSync(join(copy, 'package.json'), 'utf8'));
    writeFileSync(join(copy, 'package.json'), JSON.stringify(manifest));
    for (const args of [
      ['install', '--ignore-scripts', '--omit=peer'],
      ['scripts/build.ts', '--types'],
    ]) {
      if ((await run(bun, args, { cwd: copy, stdio: ['ignore', 2, 2] })) !== 0) return false;
    }
    // The build appears all at once, since another command may be waiting for it or making its own.
    cpSync(join(copy, 'dist'), incoming, { recursive: true });
    if (!existsSync(join(root, 'dist'))) renameSync(incoming, join(root, 'dist'));
    return true;
  } finally {
    for (const folder of [copy, incoming]) rmSync(folder, { recursive: true, force: true });
  }
}
