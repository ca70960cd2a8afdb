import { type Plan, QueueItem } from './item.svelte.ts';
import { addInBatches, startWaiting } from './scheduling.ts';

/** The queue is shared by all pages, so that uploads continue while the user navigates. */
class UploadQueue {
  items: QueueItem[] = $state.raw([]);

  add(files: File[], planFor: (file: File) => Plan): Promise<void> {
    return addInBatches(files, (batch) => {
      this.items = [...this.items, ...batch.map((file) => new QueueItem(file, planFor(file)))];
      this.advance();
    });
  }

  /** Retries a failed upload, or resumes a paused one. */
  retry(item: QueueItem): void {
    item.task.requeue();
    this.advance();
  }

  clear(): void {
    for (const item of this.items) if (item.isActive) item.cancel();
    this.items = [];
  }

  private advance(): void {
    startWaiting(() => this.items.map(({ task }) => task));
  }
}

export const uploads = new UploadQueue();
