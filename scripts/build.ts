// Builds the pages and the client, unless `dist/` was built from these sources. `--types` adds the client's declarations.
import { join } from 'node:path';

const root = join(import.meta.dir, '..');
const stamp = Bun.file(join(root, 'dist/sources.sha256'));

async function hashSources(): Promise<string> {
  const sources = await Array.fromAsync(new Bun.Glob('src/**/*').scan(root));
  const hasher = new Bun.CryptoHasher('sha256');
  for (const path of ['package.json', 'vite.config.ts', ...sources.sort()]) {
    hasher.update(path).update(await Bun.file(join(root, path)).bytes());
  }
  return hasher.digest('hex');
}

const hash = await hashSources();
if (!(await stamp.exists()) || (await stamp.text()) !== hash) {
  console.error('stowage: building the pages');
  process.env.NODE_ENV = 'production';
  const { build } = await import('vite');
  await build({ root, logLevel: 'warn' });
  await build({ root, logLevel: 'warn', build: { ssr: true } });
  await Bun.build({
    entrypoints: [join(root, 'src/client/index.ts')],
    outdir: join(root, 'dist/client'),
    packages: 'external',
  });
  await Bun.write(stamp, hash);
}

if (process.argv.includes('--types')) await import('./client-types.ts');
