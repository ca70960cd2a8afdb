// `npm run bench [-- NAME...]`: measures the real service, and prints tables for docs/benchmarks.md. Linux only.
import { withServers } from '../support/servers.ts';

const MODULES = {
  peers: './side-by-side/index.ts',
  serving: './serving/index.ts',
  footprint: './footprint.ts',
  scale: './scale.ts',
  transfers: './transfers.ts',
  large: './large.ts',
  s3: './s3.ts',
  images: './images.ts',
  library: './library.ts',
  bulk: './bulk.ts',
  catalogue: './catalogue.ts',
  mixed: './mixed.ts',
};
const ALL = Object.keys(MODULES);
const names = process.argv.length > 2 ? process.argv.slice(2) : ALL;
const unknown = names.find((name) => !ALL.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from: ${ALL.join(', ')}.`);

await withServers(async () => {
  for (const name of names) await (await import(MODULES[name])).run();
});
process.exit();
