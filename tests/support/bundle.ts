// The tests start the command hundreds of times. They run the same bundle as the installed package, made once
// for each run from the current sources, which also starts faster than the sources do.
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { bundleService } from '../../scripts/service-bundle.ts';

/** Bundles the service into the folder, and returns the path of the file to run. */
export async function bundleCommand(folder) {
  const main = await bundleService(folder);
  symlinkSync(join(import.meta.dir, '../../node_modules'), join(folder, 'node_modules'), 'junction');
  return main;
}
