import { open } from 'node:fs/promises';

interface Round {
  hasBegun: boolean;
  done: Promise<void>;
}

async function syncNow(path: string): Promise<void> {
  // Windows cannot open a folder, and journals its entries itself.
  if (process.platform === 'win32') return;
  await using folder = await open(path, 'r');
  await folder.sync();
}

/** Calls fsync on folders. Callers that arrive while a folder is being synced share its next sync. */
export class FolderSyncs {
  private readonly latest = new Map<string, Round>();

  constructor(private readonly syncOne: (path: string) => Promise<void> = syncNow) {}

  sync(path: string): Promise<void> {
    const before = this.latest.get(path);
    // A sync that has already started may have missed the caller's entry, so only a waiting one can be
    // shared.
    if (before && !before.hasBegun) return before.done;
    const run = async (): Promise<void> => {
      round.hasBegun = true;
      await this.syncOne(path).finally(() => this.latest.get(path) === round && this.latest.delete(path));
    };
    const round: Round = { hasBegun: false, done: (before?.done ?? Promise.resolve()).then(run, run) };
    this.latest.set(path, round);
    return round.done;
  }
}
