import { type Plan, QueueItem } from './item.svelte.ts';

const AT_ONCE = 3;

/** Outlives the page that filled it, so that uploads go on while a person moves about. */
class UploadQueue {
  items: QueueItem[] = $state.raw([]);

  add(files: File[], planFor: (file: File) => Plan): void {
    this.items = [...this.items, ...files.map((file) => new QueueItem(file, planFor(file)))];
    this.advance();
  }

  /** Also resumes a paused one. */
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
