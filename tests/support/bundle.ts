// The tests start the command hundreds of times, and much of each start goes into finding and parsing its
// modules. So `tests/run.ts` bundles the current sources once. `npm run installs` runs the command unbundled.
import { symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

const ROOT = join(import.meta.dir, '../..');

/** Modules find migrations, pages and workers from their own place, so each keeps the place of its source. */
const keepLocations = {
  name: 'keep-locations',
  setup(build) {
    build.onLoad({ filter: /\.(ts|mjs|js)$/ }, async ({ path, loader }) => {
      const source = await Bun.file(path).text();
      if (!source.includes('import.meta.')) return undefined;
      const folder = dirname(path);
      const places = { dir: folder, dirname: folder, path, filename: path, url: pathToFileURL(path).href };
      const define = Object.fromEntries(
        Object.entries(places).map(([name, place]) => [`import.meta.${name}`, JSON.stringify(place)]),
      );
      const transpiler = new Bun.Transpiler({ loader, target: 'bun', define });
      return { loader: 'js', contents: transpiler.transformSync(source) };
    });
  },
};

/** Bundles `src/main.ts` into the folder, and returns the path of the file to run. */
export async function bundleCommand(folder) {
  await Bun.build({
    entrypoints: [join(ROOT, 'src/main.ts')],
    outdir: folder,
    target: 'bun',
    splitting: true,
    // It loads a native library from its own folder.
    external: ['sharp'],
    plugins: [keepLocations],
  });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');
  return join(folder, 'main.js');
}
