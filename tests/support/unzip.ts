import { join } from 'node:path';
import { $ } from 'bun';
import { scratchFolder } from './stacks.ts';

/** The files of a ZIP by their paths, as the `unzip` program reads them. */
export async function unzip(bytes) {
  const folder = scratchFolder();
  await Bun.write(join(folder, 'a.zip'), bytes);
  await $`unzip -q a.zip -d out`.cwd(folder).env({ ...process.env, LC_ALL: 'C.UTF-8' });
  const paths = [...new Bun.Glob('**').scanSync({ cwd: join(folder, 'out'), dot: true })];
  return new Map(
    await Promise.all(paths.map(async (path) => [path, await Bun.file(join(folder, 'out', path)).bytes()])),
  );
}
