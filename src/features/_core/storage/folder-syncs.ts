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

/** Makes folders' entries durable. Those who ask while a sync is running share the next. */
export class FolderSyncs {
  private readonly latest = new Map<string, Round>();

  constructor(private readonly syncOne: (path: string) => Promise<void> = syncNow) {}

  sync(path: string): Promise<void> {
    const before = this.latest.get(path);
    // One that has begun may have missed the caller's entry.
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
