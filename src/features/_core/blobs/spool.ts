import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { newToken } from '../ids.ts';
import { chunksOf, type Storage } from '../storage/index.ts';
import { LocalStorage } from '../storage/local.ts';

export interface LocalFile extends AsyncDisposable {
  path: string;
}

const LEFTOVER_AGE_MS = 3600_000;

/** Gives decoders a file to read, also when the store is not on this machine. */
export class Spool {
  private readonly files: LocalStorage;

  constructor(
    private readonly storage: Storage,
    private readonly folder: string,
  ) {
    this.files = new LocalStorage(folder);
  }

  async open(key: string): Promise<LocalFile> {
    if (this.storage.pathOf) return { path: this.storage.pathOf(key), [Symbol.asyncDispose]: async () => {} };
    const name = newToken();
    await this.files.put(name, chunksOf(this.storage, key));
    const path = this.files.pathOf(name);
    return { path, [Symbol.asyncDispose]: () => rm(path, { force: true }) };
  }

  /** Removes the copies that a killed process left. */
  async sweep(): Promise<void> {
    for (const name of await readdir(this.folder).catch(() => [])) {
      const path = join(this.folder, name);
      const found = await stat(path).catch(() => undefined);
      if (found && found.mtimeMs < Date.now() - LEFTOVER_AGE_MS) await rm(path, { force: true });
    }
  }
}
