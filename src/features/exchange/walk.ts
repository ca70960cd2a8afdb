import { lstat, readdir } from 'node:fs/promises';
import { sep } from 'node:path';
import { cleanText, isLitter, tagName } from '../../shared/lib/names.ts';
import { errorCode } from '../_core/errors.ts';
import { decodeName } from '../_core/input/file-names.ts';

/** `path` is where it belongs in the library, and `source` where it is on disk, which need not be UTF-8. */
export type WalkEntry = { path: string } & (
  | { kind: 'file'; source: Buffer }
  | { kind: 'empty folder' }
  | { kind: 'skipped'; reason: string; isFailure: boolean }
);

/** Names that differ only in how an accent is encoded are one name in the library, so later ones get a number. */
function createNamer(): (bytes: Buffer) => string {
  const taken = new Set<string>();
  return (bytes) => {
    const wanted = cleanText(decodeName(bytes)).replaceAll('\\', '_').replace(/^\.*$/, '_');
    let name = wanted;
    for (let number = 1; taken.has(name); number++) name = tagName(wanted, ` (${number})`);
    taken.add(name);
    return name;
  };
}

/**
 * Yields everything below a folder in a stable order. It follows no symbolic link, and skips the folders in
 * `own`.
 */
export async function* walk(folder: Buffer, prefix: string, own: string[]): AsyncGenerator<WalkEntry> {
  const skipped = (path: string, reason: string, isFailure: boolean): WalkEntry => ({
    kind: 'skipped',
    path,
    reason,
    isFailure,
  });
  if (own.includes(folder.toString())) return yield skipped(prefix, "It is Stowage's own folder.", false);
  let names: Buffer[];
  try {
    names = (await readdir(folder, { encoding: 'buffer' })).map((name) => Buffer.from(name));
  } catch (error) {
    return yield skipped(prefix, `The folder cannot be read (${errorCode(error)}).`, true);
  }
  if (names.length === 0) yield { kind: 'empty folder', path: prefix };
  const uniqueName = createNamer();
  for (const bytes of names.sort(Buffer.compare)) {
    const name = uniqueName(bytes);
    const [path, source] = [prefix + name, Buffer.concat([folder, Buffer.from(sep), bytes])];
    const found = await lstat(source).catch((error) => errorCode(error) ?? 'unknown');
    if (typeof found === 'string') yield skipped(path, `It cannot be read (${found}).`, true);
    else if (found.isDirectory()) yield* walk(source, `${path}/`, own);
    else if (!found.isFile())
      yield skipped(
        path,
        found.isSymbolicLink() ? 'It is a symbolic link.' : 'It is not a regular file.',
        false,
      );
    else if (isLitter(name)) yield skipped(path, 'The operating system left it there.', false);
    else yield { kind: 'file', path, source };
  }
}
