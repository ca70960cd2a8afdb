export interface Report {
  copied: number;
  copiedBytes: number;
  /** Blobs that were there already. */
  present: number;
  /** Blobs whose bytes were missing or damaged at the source. */
  bad: number;
}

export interface Observer {
  progress(report: Report): void;
  bad(blob: { sha256: string }, reason: string): void;
}

export function emptyReport(): Report {
  return { copied: 0, copiedBytes: 0, present: 0, bad: 0 };
}
