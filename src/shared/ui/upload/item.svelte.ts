import type { UploadTarget } from '../../../client/api.ts';
import { StowageError } from '../../../client/errors.ts';
import { stowage } from '../api.ts';
import { describeError } from '../feedback.svelte.ts';
import { findRefusal, findTypeRefusal } from './checks.ts';
import {
  isActive,
  type TaskSettings,
  type UploadState,
  type UploadStatus,
  UploadTask,
  WAITING,
} from './task.ts';

export interface Plan extends Pick<TaskSettings, 'options' | 'lane' | 'onDone'> {
  target: UploadTarget;
}

/** An upload of Stowage's own pages, which check a file against the account's limits before they send it. */
export class QueueItem {
  readonly task: UploadTask;
  private state: UploadState = $state.raw(WAITING);

  constructor(
    readonly file: File,
    { target, ...settings }: Plan,
  ) {
    this.task = new UploadTask(stowage, file, {
      ...settings,
      async check() {
        const refusal = await findTypeRefusal(target, file);
        if (refusal) throw new StowageError(415, 'type_not_allowed', refusal);
      },
      onChange: (state) => {
        this.state = state;
      },
    });
    const refusal = findRefusal(target, file);
    if (refusal) this.task.refuse(refusal);
  }

  get status(): UploadStatus {
    return this.state.status;
  }

  get sent(): number {
    return this.state.sent;
  }

  get bytesPerSecond(): number {
    return this.state.bytesPerSecond;
  }

  /** Why it failed or is being tried again, or the server's warning about a file that it took. */
  get note(): string {
    const { status, error, asset } = this.state;
    if (!error) return asset?.warnings[0]?.message ?? '';
    return status === 'sending' ? `${error.message} Trying again…` : describeError(error);
  }

  get isActive(): boolean {
    return isActive(this.state);
  }

  get canPause(): boolean {
    return this.task.canPause(this.state);
  }

  pause(): void {
    this.task.pause();
  }

  cancel(): void {
    this.task.cancel();
  }
}
