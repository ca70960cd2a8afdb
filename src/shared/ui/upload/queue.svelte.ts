import { type Plan, QueueItem } from './item.svelte.ts';

const AT_ONCE = 3;
const ADDED_AT_ONCE = 50;

/** The queue is shared by all pages, so that uploads continue while the user navigates. */
class UploadQueue {
  items: QueueItem[] = $state.raw([]);

  async add(files: File[], planFor: (file: File) => Plan): Promise<void> {
    // Asking a file for its size blocks on the disk, so thousands are taken a few at a time.
    for (let start = 0; start < files.length; start += ADDED_AT_ONCE) {
      if (start > 0) await new Promise((resolve) => setTimeout(resolve));
      this.items = [
        ...this.items,
        ...files.slice(start, start + ADDED_AT_ONCE).map((file) => new QueueItem(file, planFor(file))),
      ];
      this.advance();
    }
  }

  /** Retries a failed upload, or resumes a paused one. */
  retry(item: QueueItem): void {
    item.status = 'waiting';
    this.advance();
  }

  clear(): void {
    for (const item of this.items) if (item.isActive) item.cancel();
    this.items = [];
  }

  private advance(): void {
    const sending = this.items.filter((item) => item.status === 'sending');
    for (const item of this.items) {
      if (sending.length >= AT_ONCE) return;
      const { lane } = item.plan;
      if (item.status !== 'waiting' || (lane && sending.some((other) => other.plan.lane === lane))) continue;
      sending.push(item);
      item.run().then(() => this.advance());
    }
  }
}

export const uploads = new UploadQueue();
