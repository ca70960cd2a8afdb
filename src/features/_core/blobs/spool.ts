import { createWriteStream } from 'node:fs';
import { readdir, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { AppError } from '../errors.ts';
import { newToken } from '../ids.ts';
import { createFolderWithParents } from '../storage/file-owner.ts';
import type { ByteSource } from '../storage/index.ts';
import { diskFault } from '../storage/types.ts';
import type { Location } from './repositories/locations.ts';
import type { Stores } from './stores.ts';

export interface LocalFile extends AsyncDisposable {
  path: string;
}

const LEFTOVER_AGE_MS = 3600_000;

/** Gives decoders a file to read, also when the store is not on this machine or is encrypted. */
export class Spool {
  constructor(
    private readonly stores: Stores,
    private readonly folder: string,
  ) {}

  /**
   * Returns the object's own path if it is an unencrypted local file, and otherwise a temporary copy of
   * `bytes`.
   */
  async open(location: Location | undefined, bytes: () => ByteSource): Promise<LocalFile> {
    const storage = location && !location.keyId ? this.stores.get(location.store).storage : undefined;
    const own = await storage?.locate?.(location?.key ?? '').catch(() => undefined);
    if (own) return { path: own, [Symbol.asyncDispose]: async () => {} };
    const path = join(this.folder, newToken());
    const remove = (): Promise<void> => rm(path, { force: true });
    try {
      await createFolderWithParents(this.folder);
      await pipeline(bytes(), createWriteStream(path, { mode: 0o600 }));
    } catch (error) {
      await remove();
      throw error instanceof AppError ? error : diskFault(error);
    }
    return { path, [Symbol.asyncDispose]: remove };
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
