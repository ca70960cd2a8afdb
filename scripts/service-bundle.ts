// Bundles the service with its libraries. The installed package runs this bundle, so it depends only on the
// packages that hold native code or large WebAssembly files.
import { copyFile, mkdir, readdir, realpath } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import type { BuildArtifact, BunPlugin } from 'bun';
import { dependencies } from '../package.json';

const root = join(import.meta.dir, '..');
const sources = join(root, 'src');

/** TypeBox is a dependency only for the sake of the client's types in a package that is not built yet. */
const EXTERNAL = Object.keys(dependencies).filter((name) => name !== '@sinclair/typebox');
const PATH_BESIDE_MODULE = /join\(import\.meta\.dir, '([^']+)'\)/g;

/** All bundles lie in one folder, so `features/_core/hashing/worker.ts` becomes `features-_core-hashing-worker.js`. */
function bundleName(entry: string): string {
  return relative(sources, entry).replace(/[/\\]/g, '-').replace(/\.ts$/, '.js');
}

/**
 * Corrects the paths that modules build from their own folder. A path to a TypeScript file is a worker,
 * which is added to `entries` to get a bundle of its own.
 */
function relocatePaths(folder: string, entries: Set<string>): BunPlugin {
  return {
    name: 'relocate paths',
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        const source = await Bun.file(path).text();
        if (!path.startsWith(sources) || !source.includes('import.meta.')) return undefined;
        if (/import\.meta\.(dir|file|path|url)/.test(source.replace(PATH_BESIDE_MODULE, '')))
          throw new Error(
            `${path} must write a path as join(import.meta.dir, '...'), or it cannot be bundled.`,
          );
        const contents = source.replace(PATH_BESIDE_MODULE, (_, given: string) => {
          const target = join(dirname(path), given);
          if (target.endsWith('.ts')) entries.add(target);
          const moved = target.endsWith('.ts') ? bundleName(target) : relative(folder, target);
          return `join(import.meta.dir, ${JSON.stringify(moved.replaceAll('\\', '/'))})`;
        });
        return { loader: 'ts', contents };
      });
    },
  };
}

/** A path into this checkout works on the machine that built the bundle, and nowhere else. */
async function assertMovable(output: BuildArtifact): Promise<void> {
  const start = JSON.stringify(join(root, 'node_modules')).slice(0, -1);
  const line = (await output.text()).split('\n').find((text) => text.includes(start));
  if (line) throw new Error(`This package loads its own files, so move it to "dependencies": ${line.trim()}`);
}

/** Lists each package that one of the files belongs to, with its version and the text of its licence. */
async function printLicences(files: string[]): Promise<string> {
  const folders = files.flatMap(
    (file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file.replaceAll('\\', '/'))?.[0] ?? [],
  );
  const sections = [...new Set(folders)].sort().map(async (folder) => {
    const { name, version, license } = await Bun.file(join(folder, 'package.json')).json();
    const notices = (await readdir(folder)).filter((file) => /licen[cs]e|notice/i.test(file));
    const texts = await Promise.all(notices.map((file) => Bun.file(join(folder, file)).text()));
    return [`# ${name} ${version} (${license})`, ...texts].join('\n\n');
  });
  return (await Promise.all(sections)).join('\n\n');
}

/** Bundles `src/main.ts` and its workers into the folder, and returns the path of the file to run. */
export async function bundleService(outputFolder: string): Promise<string> {
  await mkdir(outputFolder, { recursive: true });
  const folder = await realpath(outputFolder);
  const entries = new Set([join(sources, 'main.ts')]);
  const inputs: string[] = [];
  // A loop over a set also visits what is added on the way.
  for (const entry of entries) {
    const { metafile, outputs } = await Bun.build({
      entrypoints: [entry],
      outdir: folder,
      naming: { entry: bundleName(entry) },
      target: 'bun',
      splitting: true,
      external: EXTERNAL,
      // Without this, their values at the time of the build would be written into the bundle.
      define: { 'process.env.NODE_ENV': 'process.env.NODE_ENV', __dirname: 'import.meta.dir' },
      plugins: [relocatePaths(folder, entries)],
      metafile: true,
    });
    for (const output of outputs) await assertMovable(output);
    inputs.push(...Object.keys(metafile?.inputs ?? {}));
  }
  // PDFium looks for this file beside its code.
  const pdfium = dirname(Bun.resolveSync('@hyzyla/pdfium', root));
  await copyFile(join(pdfium, 'pdfium.wasm'), join(folder, 'pdfium.wasm'));
  await Bun.write(join(folder, 'LICENSES.md'), await printLicences(inputs));
  return join(folder, 'main.js');
}
