const ON_TERMINAL_MS = 200;
const IN_LOG_MS = 5000;

/**
 * Shows progress on standard error: as one rewritten line in a terminal, and as an occasional new line in a
 * log.
 */
export class Progress {
  private shownAt = Date.now();

  update(text: string): void {
    const { isTTY } = process.stderr;
    if (Date.now() - this.shownAt < (isTTY ? ON_TERMINAL_MS : IN_LOG_MS)) return;
    this.shownAt = Date.now();
    process.stderr.write(isTTY ? `\r\x1b[K${text}` : `${text}\n`);
  }

  /** Call before printing anything else. */
  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
