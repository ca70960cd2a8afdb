import type { Asset, UploadOptions } from '../../../client/api.ts';
import { StowageError } from '../../../client/errors.ts';
import type { Stowage } from '../../../client/stowage.ts';
import type { Upload } from '../../../client/upload/index.ts';
import { SavedCheckpoint } from './checkpoints.ts';
import { Speedometer } from './speed.ts';

/** A file is `refused` for its size or its type, so trying it again would not help. */
export type UploadStatus = 'waiting' | 'sending' | 'paused' | 'done' | 'failed' | 'refused' | 'cancelled';

export interface UploadState {
  status: UploadStatus;
  /** The bytes sent so far. */
  sent: number;
  bytesPerSecond: number;
  /** Why the upload failed or was refused. While it is `sending`, why it is being tried again. */
  error?: Error;
  /** Set once the upload is `done`. */
  asset?: Asset;
}

export interface TaskSettings {
  options?: UploadOptions;
  /** Files with the same lane are uploaded one at a time, so that they arrive in order. */
  lane?: string;
  /** Runs before each attempt, and may throw to stop it. */
  check?(): Promise<void>;
  /** What to do with the asset. If it throws, the upload counts as failed. */
  onDone?(asset: Asset, file: File): unknown;
  onChange(state: UploadState): void;
}

/** Uploads are retried for this long, to outlast a lost mobile connection. */
const RETRY_SECONDS = 600;

export const WAITING: UploadState = { status: 'waiting', sent: 0, bytesPerSecond: 0 };

export function isActive({ status }: UploadState): boolean {
  return status === 'waiting' || status === 'sending' || status === 'paused';
}

/** One file in an upload queue. The Svelte pages and the React hook both show its `state`. */
export class UploadTask {
  state = WAITING;
  private readonly upload: Upload;
  private saved: SavedCheckpoint | undefined;
  private controller: AbortController | undefined;

  constructor(
    client: Pick<Stowage, 'createUpload'>,
    readonly file: File,
    readonly settings: TaskSettings,
  ) {
    this.upload = client.createUpload(file, settings.options);
  }

  canPause({ status, sent }: UploadState): boolean {
    return status === 'sending' && this.upload.canResume && sent < this.file.size;
  }

  async run(): Promise<void> {
    this.controller = new AbortController();
    const { signal } = this.controller;
    this.update({ status: 'sending', error: undefined });
    try {
      await this.settings.check?.();
      if (this.upload.canResume) await this.resumeEarlierUpload();
      const asset = await this.send(signal);
      this.forgetCheckpoint();
      await this.settings.onDone?.(asset, this.file);
      this.update({ status: 'done', sent: this.file.size, error: undefined, asset });
    } catch (error) {
      if (!signal.aborted) this.fail(error);
    }
  }

  refuse(reason: string): void {
    this.update({ status: 'refused', error: new Error(reason) });
  }

  /** Puts a paused, failed or cancelled upload back in the queue. */
  requeue(): void {
    if (['paused', 'failed', 'cancelled'].includes(this.state.status)) this.update({ status: 'waiting' });
  }

  pause(): void {
    if (!isActive(this.state)) return;
    this.controller?.abort();
    this.update({ status: 'paused', error: undefined });
  }

  cancel(): void {
    if (this.state.status === 'done') return;
    this.controller?.abort();
    this.forgetCheckpoint();
    this.upload.discard();
    this.update({ status: 'cancelled', sent: 0, error: undefined });
  }

  private send(signal: AbortSignal): Promise<Asset> {
    const speed = new Speedometer();
    return this.upload.send({
      signal,
      retryFor: RETRY_SECONDS,
      onProgress: ({ loaded: sent }) => {
        this.saved?.save(this.upload.checkpoint);
        this.update({ sent, bytesPerSecond: speed.record(sent), error: undefined });
      },
      onRetry: (error) => this.update({ error }),
    });
  }

  private fail(error: unknown): void {
    const status = error instanceof StowageError ? error.status : 0;
    // After a refusal, dropping the file again must start a new upload. After a lost connection it resumes.
    if (status > 401 && status < 500) this.forgetCheckpoint();
    else this.releaseCheckpoint();
    this.update({
      status: [413, 415].includes(status) ? 'refused' : 'failed',
      error: error instanceof Error ? error : new Error(String(error)),
    });
  }

  private update(changes: Partial<UploadState>): void {
    this.state = { ...this.state, ...changes };
    this.settings.onChange(this.state);
  }

  private async resumeEarlierUpload(): Promise<void> {
    this.saved ??= await SavedCheckpoint.claim(this.file, this.settings.options);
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
}
