// Builds the JavaScript of `stowage/client`, `stowage/react`, `stowage/next` and `stowage/svelte` into `dist/`.
import { existsSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import type { BunPlugin } from 'bun';

const root = join(import.meta.dir, '..');

/** The client's modules that define classes. Components take these from the built client, so that `instanceof` works. */
const CLIENT_CLASSES = /\/client\/(index|errors|stowage)\.ts$/;
const RELATIVE_IMPORT = /(?<=from )['"](\.[^'"]+)['"]/g;
const SVELTE_ENTRY = 'shared/ui/index.ts';

/** Bundles `src/NAME/index.ts` into one file. `external` gives the new path of an import that stays outside it. */
async function bundle(
  name: string,
  external: (importPath: string, folder: string) => string | false,
  banner?: string,
): Promise<void> {
  const entry = join(root, 'src', name, 'index.ts');
  if (!existsSync(entry)) return;
  const keepOutside: BunPlugin = {
    name: 'keep outside',
    setup(build) {
      build.onResolve({ filter: /./ }, ({ path, importer }) => {
        const replacement = external(path, dirname(importer).replaceAll('\\', '/'));
        return replacement ? { path: replacement, external: true } : undefined;
      });
    },
  };
  await Bun.build({
    entrypoints: [entry],
    outdir: join(root, 'dist', name),
    packages: 'external',
    jsx: { runtime: 'automatic', development: false },
    plugins: [keepOutside],
    banner,
  });
}

function useBuiltClient(importPath: string, folder: string): string | false {
  return CLIENT_CLASSES.test(posix.join(folder, importPath)) && '../client/index.js';
}

/** The client needs one class of this library, which is a small part of its size. */
async function bundleWebhookVerifier(): Promise<void> {
  const folder = dirname(Bun.resolveSync('standardwebhooks/package.json', root));
  const entry = join(root, 'webhook-verifier.js');
  const licences = ['LICENSE', 'dist/THIRD_PARTY_LICENSES'].map((file) =>
    Bun.file(join(folder, file)).text(),
  );
  await Bun.build({
    entrypoints: [entry],
    files: { [entry]: "export { Webhook } from 'standardwebhooks';" },
    outdir: join(root, 'dist/client'),
    banner: `/*! standardwebhooks\n\n${(await Promise.all(licences)).join('\n')}*/`,
  });
}

/**
 * Writes a file of `src/`, and all that it imports, to the same place in `dist/`. TypeScript becomes JavaScript.
 * Components stay source, since they must be compiled by the app's own version of Svelte.
 */
async function copySvelteModule(path: string, copied = new Set<string>()): Promise<void> {
  if (copied.has(path) || CLIENT_CLASSES.test(`/${path}`)) return;
  copied.add(path);
  const source = await Bun.file(join(root, 'src', path)).text();
  const code = path.endsWith('.ts') ? new Bun.Transpiler({ loader: 'ts' }).transformSync(source) : source;
  const toBuiltPath = (file: string): string =>
    useBuiltClient(file, `/${posix.dirname(path)}`)
      ? file.replace(/\w+\.ts$/, 'index.js')
      : file.replace(/\.ts$/, '.js');
  await Bun.write(
    join(root, 'dist', path.replace(/\.ts$/, '.js')),
    code.replace(RELATIVE_IMPORT, (_, file: string) => `'${toBuiltPath(file)}'`),
  );
  for (const [, file = ''] of code.replace(/import type [^;]+;/g, '').matchAll(RELATIVE_IMPORT))
    await copySvelteModule(posix.join(posix.dirname(path), file), copied);
}

export async function buildClientModules(): Promise<void> {
  await bundle('client', (path) => path === 'standardwebhooks' && './webhook-verifier.js');
  await bundleWebhookVerifier();
  await bundle('react', useBuiltClient, "'use client';");
  await bundle('next', useBuiltClient, "'use client';");
  await copySvelteModule(SVELTE_ENTRY);
}
