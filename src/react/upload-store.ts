import type { Asset, UploadOptions } from '../client/api.ts';
import type { Stowage } from '../client/stowage.ts';
import { folderOf } from '../shared/ui/upload/dropped.ts';
import { addInBatches, startWaiting } from '../shared/ui/upload/scheduling.ts';
import { isActive, type UploadState, UploadTask } from '../shared/ui/upload/task.ts';

export interface UseUploadOptions extends UploadOptions {
  /** Called with each uploaded file. If it throws or rejects, the upload counts as failed. */
  onDone?(asset: Asset, file: File): unknown;
  /** Called when an upload has failed or was refused. */
  onError?(error: Error, file: File): void;
}

export interface UploadItem extends UploadState {
  /** Unique within the list, for React's `key`. */
  id: number;
  file: File;
  /** From 0 to 1. */
  progress: number;
  /** Whether it is waiting, being sent or paused. */
  isActive: boolean;
  /** Whether a pause would keep what was sent, which it does for a file over 8 MiB. */
  canPause: boolean;
  pause(): void;
  cancel(): void;
  /** Resumes a paused upload, or tries a failed or cancelled one again. */
  retry(): void;
}

/** A file of a dropped folder keeps its place in that folder, unless `path` names the file itself. */
function pathFor(file: File, path = ''): string | undefined {
  return (path === '' || path.endsWith('/') ? path + folderOf(file) : path) || undefined;
}

/** Holds the uploads of one `useUpload`, as a list that is replaced whenever one of them changes. */
export class UploadStore {
  private readonly items = new Map<UploadTask, UploadItem>();
  private readonly listeners = new Set<() => void>();
  private snapshot: UploadItem[] | undefined;
  private lastId = 0;
  private timesCleared = 0;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  };

  readonly getSnapshot = (): UploadItem[] => {
    this.snapshot ??= [...this.items.values()];
    return this.snapshot;
  };

  readonly clear = (): void => {
    this.timesCleared++;
    for (const task of this.items.keys()) if (isActive(task.state)) task.cancel();
    this.items.clear();
    this.notify();
  };

  /** Resolves to the assets of the files that were uploaded, once every file's upload has ended. */
  async add(client: Stowage, files: File[], options: UseUploadOptions): Promise<Asset[]> {
    const { timesCleared } = this;
    const results: Promise<Asset | undefined>[] = [];
    await addInBatches(files, (batch) => {
      // A large drop may still be on its way into the list when the list is cleared.
      if (this.timesCleared !== timesCleared) return;
      results.push(...batch.map((file) => this.addFile(client, file, options)));
      this.advance();
    });
    return (await Promise.all(results)).filter((asset) => asset !== undefined);
  }

  private addFile(
    client: Stowage,
    file: File,
    { onDone, onError, ...options }: UseUploadOptions,
  ): Promise<Asset | undefined> {
    const id = ++this.lastId;
    return new Promise((resolve) => {
      const task: UploadTask = new UploadTask(client, file, {
        options: { ...options, path: pathFor(file, options.path) },
        onDone,
        onChange: (state) => {
          if (this.items.has(task)) this.show(id, task);
          if (isActive(state)) return;
          resolve(state.asset);
          const { error } = state;
          // The queue must continue even if the callback throws.
          if (error) queueMicrotask(() => onError?.(error, file));
        },
      });
      this.show(id, task);
    });
  }

  private show(id: number, task: UploadTask): void {
    const { file, state } = task;
    this.items.set(task, {
      ...state,
      id,
      file,
      progress: state.status === 'done' ? 1 : Math.min(1, state.sent / (file.size || 1)),
      isActive: isActive(state),
      canPause: task.canPause(state),
      pause: () => task.pause(),
      cancel: () => task.cancel(),
      retry: () => {
        task.requeue();
        this.advance();
      },
    });
    this.notify();
  }

  private advance(): void {
    startWaiting(() => [...this.items.keys()]);
  }

  private notify(): void {
    this.snapshot = undefined;
    for (const listener of this.listeners) listener();
  }
}
