import { type FileHandle, mkdir, open } from 'node:fs/promises';
import { join } from 'node:path';
import { fitName, portableName } from '../../shared/lib/entry-names.ts';
import { tagName } from '../../shared/lib/names.ts';
import { errorCode } from '../_core/errors.ts';

/**
 * Creates files in an export folder. A name is changed only if the file system cannot store it, and nothing
 * is overwritten.
 */
export class Tree {
  /** Each folder's path on disk, by the names that lead to it. */
  private readonly folders = new Map<string, Promise<string>>();

  constructor(private readonly root: string) {}

  /** Creates a file, and returns it with its path relative to the root. */
  async create(folders: string[], name: string): Promise<{ path: string; file: FileHandle }> {
    const { path, made } = await this.claim(await this.folder(folders), name, (path) => open(path, 'wx'));
    return { path, file: made };
  }

  private folder(names: string[]): Promise<string> {
    const name = names.at(-1);
    if (name === undefined) return Promise.resolve('');
    const key = JSON.stringify(names);
    const making =
      this.folders.get(key) ??
      this.folder(names.slice(0, -1)).then(
        async (parent) => `${(await this.claim(parent, name, (path) => mkdir(path))).path}/`,
      );
    this.folders.set(key, making);
    return making;
  }

  private async claim<Made>(
    parent: string,
    wanted: string,
    make: (path: string) => Promise<Made>,
  ): Promise<{ path: string; made: Made }> {
    let name = fitName(wanted.replaceAll('/', '_').replace(/^\.+$/, '_'), 255);
    if (process.platform === 'win32') name = portableName(name);
    for (let number = 1; ; number++) {
      const path = parent + (number === 1 ? name : tagName(portableName(name), ` (${number})`));
      try {
        return { path, made: await make(join(this.root, path)) };
      } catch (error) {
        // A memory stick's file system refuses more names than the machine's own.
        if (errorCode(error) !== 'EEXIST' && !(errorCode(error) === 'EINVAL' && number === 1)) throw error;
      }
    }
  }
}
