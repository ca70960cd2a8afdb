import type { Asset, UploadLimits, UploadOptions } from '../../../client/types.ts';
import { Upload } from '../../../client/upload.ts';
import { nameRefusal, sizeRefusal } from '../../lib/upload-limits.ts';
import { messageOf } from '../feedback.svelte.ts';

export type Status = 'waiting' | 'sending' | 'done' | 'failed' | 'refused' | 'cancelled';

export interface Plan {
  limits: UploadLimits;
  options?: UploadOptions;
  onDone?(asset: Asset): unknown;
}

const AT_ONCE = 3;

export class QueueItem {
  status: Status = $state('waiting');
  sent = $state(0);
  /** Why it failed, or the server's warning about a file that it took. */
  note = $state('');
  private readonly upload: Upload;
  private controller: AbortController | undefined;

  constructor(
    readonly file: File,
    private readonly plan: Plan,
  ) {
    this.upload = new Upload(file, plan.options);
    this.note = nameRefusal(plan.limits, file.name) ?? sizeRefusal(plan.limits, file.size) ?? '';
    if (this.note) this.status = 'refused';
  }

  get isActive(): boolean {
    return this.status === 'waiting' || this.status === 'sending';
  }

  async run(): Promise<void> {
    this.controller = new AbortController();
    const { signal } = this.controller;
    this.status = 'sending';
    this.sent = 0;
    this.note = '';
    try {
      const asset = await this.upload.send({
        signal,
        onProgress: (sent) => {
          this.sent = sent;
        },
      });
      await this.plan.onDone?.(asset);
      this.note = asset.warnings[0]?.message ?? '';
      this.status = 'done';
    } catch (error) {
      if (signal.aborted) return;
      this.note = messageOf(error);
      this.status = 'failed';
    }
  }

  cancel(): void {
    this.status = 'cancelled';
    this.controller?.abort();
  }
}

/** Outlives the page that filled it, so that uploads go on while a person moves about. */
class UploadQueue {
  items: QueueItem[] = $state.raw([]);

  add(files: File[], plan: Plan): void {
    this.items = [...this.items, ...files.map((file) => new QueueItem(file, plan))];
    this.advance();
  }

  retry(item: QueueItem): void {
    item.status = 'waiting';
    this.advance();
  }

  clear(): void {
    for (const item of this.items) if (item.isActive) item.cancel();
    this.items = [];
  }

  private advance(): void {
    const room = AT_ONCE - this.items.filter((item) => item.status === 'sending').length;
    const next = this.items.filter((item) => item.status === 'waiting').slice(0, Math.max(0, room));
    for (const item of next) item.run().then(() => this.advance());
  }
}

export const uploads = new UploadQueue();
