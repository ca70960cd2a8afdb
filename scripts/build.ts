// Builds the pages, the service's bundle and the client into `dist/`, unless they were built from these sources.
// `--types` adds the client's type declarations. `--package` also fills packages/client, ready to be packed.
import { cp, rm } from 'node:fs/promises';
import { join } from 'node:path';

const root = join(import.meta.dir, '..');
const BUILD_FILES = [
  'package.json',
  'vite.config.ts',
  'tsconfig.client.json',
  'scripts/client-modules.ts',
  'scripts/client-types.ts',
  'scripts/service-bundle.ts',
];
/** The folders of `dist/` that hold the client and the components. */
const CLIENT_FOLDERS = ['client', 'react', 'next', 'shared'];

async function hashSources(): Promise<string> {
  const sources = await Array.fromAsync(new Bun.Glob('src/**/*').scan(root));
  const hasher = new Bun.CryptoHasher('sha256');
  for (const path of [...BUILD_FILES, ...sources.sort()]) {
    hasher.update(path).update(await Bun.file(join(root, path)).bytes());
  }
  return hasher.digest('hex');
}

const hash = await hashSources();

/** Runs `build`, unless the stamp file says that it has run on these sources. */
async function buildIfStale(stampPath: string, build: () => Promise<void>): Promise<void> {
  const stamp = Bun.file(join(root, stampPath));
  if ((await stamp.exists()) && (await stamp.text()) === hash) return;
  await rm(join(root, stampPath), { force: true });
  await build();
  await Bun.write(stamp, hash);
}

const wantsPackage = process.argv.includes('--package');
process.env.NODE_ENV = 'production';

if (!wantsPackage) {
  await buildIfStale('dist/sources.sha256', async () => {
    console.error('stowage: building the pages');
    const { build } = await import('vite');
    await build({ root, logLevel: 'warn' });
    await build({ root, logLevel: 'warn', build: { ssr: true } });
    await rm(join(root, 'dist/service'), { recursive: true, force: true });
    await (await import('./service-bundle.ts')).bundleService(join(root, 'dist/service'));
  });
}

await buildIfStale('dist/client.sha256', async () => {
  for (const path of [...CLIENT_FOLDERS, 'types.sha256'])
    await rm(join(root, 'dist', path), { recursive: true, force: true });
  await (await import('./client-modules.ts')).buildClientModules();
});

if (wantsPackage || process.argv.includes('--types')) {
  await buildIfStale('dist/types.sha256', async () => (await import('./client-types.ts')).buildClientTypes());
}

if (wantsPackage) {
  const target = join(root, 'packages/client');
  await rm(join(target, 'dist'), { recursive: true, force: true });
  for await (const path of new Bun.Glob(`dist/{${CLIENT_FOLDERS}}/**`).scan(root))
    await cp(join(root, path), join(target, path));
  await cp(join(root, 'LICENSE'), join(target, 'LICENSE'));
}
