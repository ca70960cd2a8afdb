interface Round {
  hasBegun: boolean;
  done: Promise<void>;
}

/**
 * Runs an action that serves many callers at once, such as the fsync of a folder. Callers that arrive while
 * it runs for their key share its next run, so each caller's run begins after its call.
 */
export class SharedRuns {
  private readonly latest = new Map<string, Round>();

  constructor(private readonly action: (key: string) => Promise<void>) {}

  run(key: string): Promise<void> {
    const before = this.latest.get(key);
    if (before && !before.hasBegun) return before.done;
    const begin = async (): Promise<void> => {
      round.hasBegun = true;
      await this.action(key).finally(() => this.latest.get(key) === round && this.latest.delete(key));
    };
    const round: Round = { hasBegun: false, done: (before?.done ?? Promise.resolve()).then(begin, begin) };
    this.latest.set(key, round);
    return round.done;
  }
}
