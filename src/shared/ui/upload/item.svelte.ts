import type { Asset, UploadOptions, UploadTarget } from '../../../client/api.ts';
import { StowageError } from '../../../client/errors.ts';
import type { Upload } from '../../../client/upload/index.ts';
import { plainMessage } from '../../lib/plain-message.ts';
import { stowage } from '../api.ts';
import { describeError } from '../feedback.svelte.ts';
import { SavedCheckpoint } from './checkpoints.ts';
import { findRefusal, findTypeRefusal } from './checks.ts';
import { Speedometer } from './speed.ts';

export type Status = 'waiting' | 'sending' | 'paused' | 'done' | 'failed' | 'refused' | 'cancelled';

export interface Plan {
  target: UploadTarget;
  options?: UploadOptions;
  /** Files with the same lane are uploaded one at a time, so that they arrive in order. */
  lane?: string;
  /** What to do with the asset. If it throws, the upload counts as failed. */
  onDone?(asset: Asset, file: File): unknown;
}

/** Uploads are retried for this long, to outlast a lost mobile connection. */
const RETRY_SECONDS = 600;

export class QueueItem {
  status: Status = $state('waiting');
  sent = $state(0);
  bytesPerSecond = $state(0);
  /** Why it failed or is being tried again, or the server's warning about a file that it took. */
  note = $state('');
  private readonly upload: Upload;
  private saved: SavedCheckpoint | undefined;
  private controller: AbortController | undefined;

  constructor(
    readonly file: File,
    readonly plan: Plan,
  ) {
    this.upload = stowage.createUpload(file, plan.options);
    this.note = plainMessage(findRefusal(plan.target, file) ?? '');
    if (this.note) this.status = 'refused';
  }

  get isActive(): boolean {
    return this.status === 'waiting' || this.status === 'sending' || this.status === 'paused';
  }

  get canPause(): boolean {
    return this.status === 'sending' && this.upload.canResume && this.sent < this.file.size;
  }

  async run(): Promise<void> {
    this.controller = new AbortController();
    const { signal } = this.controller;
    const speed = new Speedometer();
    this.status = 'sending';
    this.note = '';
    try {
      const refusal = await findTypeRefusal(this.plan.target, this.file);
      if (refusal) throw new StowageError(415, 'type_not_allowed', refusal);
      if (this.upload.canResume) await this.resumeEarlierUpload();
      const asset = await this.upload.send({
        signal,
        retryFor: RETRY_SECONDS,
        onProgress: ({ loaded: sent }) => {
          this.saved?.save(this.upload.checkpoint);
          this.sent = sent;
          this.bytesPerSecond = speed.record(sent);
          this.note = '';
        },
        onRetry: (error) => {
          this.note = `${error.message} Trying again…`;
        },
      });
      this.forgetCheckpoint();
      await this.plan.onDone?.(asset, this.file);
      this.note = asset.warnings[0]?.message ?? '';
      this.status = 'done';
    } catch (error) {
      if (signal.aborted) return;
      // After a refusal, dropping the file again must start a new upload. After a lost connection it resumes.
      const isRefusal = error instanceof StowageError && error.status > 401 && error.status < 500;
      if (isRefusal) this.forgetCheckpoint();
      else this.releaseCheckpoint();
      this.note = describeError(error);
      this.status = error instanceof StowageError && [413, 415].includes(error.status) ? 'refused' : 'failed';
    }
  }

  pause(): void {
    this.stop('paused');
  }

  cancel(): void {
    this.stop('cancelled');
    this.sent = 0;
    this.forgetCheckpoint();
    this.upload.discard();
  }

  private async resumeEarlierUpload(): Promise<void> {
    this.saved ??= await SavedCheckpoint.claim(this.file, this.plan.options);
    const earlier = this.saved?.read();
    if (earlier && !this.upload.checkpoint) this.upload.resumeFrom(earlier);
  }

  private forgetCheckpoint(): void {
    this.saved?.save(undefined);
    this.releaseCheckpoint();
  }

  private releaseCheckpoint(): void {
    this.saved?.release();
    this.saved = undefined;
  }

  private stop(status: Status): void {
    this.status = status;
    this.note = '';
    this.controller?.abort();
  }
}
