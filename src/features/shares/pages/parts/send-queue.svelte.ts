import { router } from '@inertiajs/svelte';
import { transfer } from '../../../../client/transfer.ts';
import { formatSize } from '../../../../shared/lib/bytes.ts';
import { describeError } from '../../../../shared/ui/feedback.svelte.ts';

export interface Sending {
  file: File;
  link: { base: string; maxSize: number };
  sent: number;
  state: 'waiting' | 'sending' | 'done' | 'failed';
  error?: string;
}

const PARALLEL = 3;

/** Sends a visitor's files to a share link, a few at a time. */
class SendQueue {
  readonly items: Sending[] = $state([]);

  get isBusy(): boolean {
    return this.count('waiting') + this.count('sending') > 0;
  }

  count(state: Sending['state']): number {
    return this.items.filter((item) => item.state === state).length;
  }

  add(files: File[], link: Sending['link']): void {
    for (const file of files) this.items.push({ file, link, sent: 0, state: 'waiting' });
    this.sendNext();
  }

  retry(item: Sending): void {
    Object.assign(item, { sent: 0, state: 'waiting', error: undefined });
    this.sendNext();
  }

  private sendNext(): void {
    const waiting = this.items.filter(({ state }) => state === 'waiting');
    for (const item of waiting.slice(0, PARALLEL - this.count('sending'))) {
      item.state = 'sending';
      this.send(item)
        .then(
          () => Object.assign(item, { state: 'done' }),
          (error) => Object.assign(item, { state: 'failed', error: describeError(error) }),
        )
        .then(() => (this.isBusy ? this.sendNext() : router.reload()));
    }
  }

  private async send(item: Sending): Promise<void> {
    const { base, maxSize } = item.link;
    if (item.file.size > maxSize) throw new Error(`The file is larger than ${formatSize(maxSize)}.`);
    await transfer({
      method: 'POST',
      url: `${base}/uploads?${new URLSearchParams({ filename: item.file.name })}`,
      headers: { 'content-type': 'application/octet-stream' },
      body: item.file,
      onProgress: (sent) => {
        item.sent = sent;
      },
    });
  }
}

/** Outlives the page's component, which Back creates anew. Only browser events change it. */
export const queue = new SendQueue();
