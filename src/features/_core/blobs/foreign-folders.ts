import type { Storage } from '../storage/index.ts';
import { MARKER_KEY } from './marker.ts';
import { isGeneratedKey } from './repositories/locations.ts';

/** The files by which an installation's storage folder and a backup are recognised. */
const DATABASE_FILES = ['stowage.sqlite', 'database.jsonl', 'database.next.jsonl'];
const SIGNS = [MARKER_KEY, `blobs/${MARKER_KEY}`, ...DATABASE_FILES];

/**
 * Finds another store, installation or backup that lies inside a store. The settings cannot show
 * these, and their objects must never be taken for strays.
 */
export class ForeignFolders {
  /** The results for the folders above the last key. Keys come in order, so no others are needed again. */
  private known = new Map<string, boolean>();

  constructor(private readonly storage: Storage) {}

  /** The outermost such folder above the key, with its trailing slash. An empty string is the store's root. */
  async containing(key: string): Promise<string | undefined> {
    this.known = new Map([...this.known].filter(([folder]) => key.startsWith(folder)));
    if (!isGeneratedKey(key) && (await this.holdsAny('', DATABASE_FILES))) return '';
    for (const { index } of key.matchAll(/\//g)) {
      const folder = key.slice(0, index + 1);
      if (await this.holdsAny(folder, SIGNS)) return folder;
    }
    return undefined;
  }

  private async holdsAny(folder: string, names: string[]): Promise<boolean> {
    const holds =
      this.known.get(folder) ??
      (await Promise.all(names.map((name) => this.storage.stat(folder + name)))).some(Boolean);
    this.known.set(folder, holds);
    return holds;
  }
}
