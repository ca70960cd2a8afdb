const WINDOW_MS = 5000;
const LEAST_SPAN_MS = 500;

/** Measures bytes per second over the last few seconds. */
export class Speedometer {
  private samples: { at: number; sent: number }[] = [];

  /** Records the bytes sent so far, and returns the speed. Returns 0 until the samples span half a second. */
  record(sent: number): number {
    const at = performance.now();
    this.samples = [
      ...this.samples.filter((sample) => at - sample.at < WINDOW_MS && sample.sent <= sent),
      { at, sent },
    ];
    const [first = { at, sent }] = this.samples;
    return at - first.at < LEAST_SPAN_MS ? 0 : ((sent - first.sent) * 1000) / (at - first.at);
  }
}

export function formatTimeLeft(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s left`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min left` : `${(seconds / 3600).toFixed(1)} h left`;
}
