import type { UploadTarget } from '../../../client/api.ts';
import { StowageError } from '../../../client/errors.ts';
import { call } from '../api.ts';
import { refreshSoon } from '../refresh.ts';
import { uploads } from './queue.svelte.ts';

export interface RecordPlan {
  target: UploadTarget;
  folder: string;
  /** Identifies the record, so that its files are attached in order. */
  lane: string;
  attach(assetId: string): Promise<unknown>;
}

/**
 * Uploads files as temporary and then attaches them. If the tab is closed in between, they expire by
 * themselves.
 */
export function uploadForRecord(files: File[], { target, folder, lane, attach }: RecordPlan): void {
  uploads.add(files, () => ({
    target,
    lane,
    options: { path: folder, temporary: true },
    async onDone({ id }) {
      try {
        await attach(id);
      } catch (error) {
        const isRefusal = error instanceof StowageError && error.status >= 400 && error.status < 500;
        if (isRefusal) await call('DELETE', `/api/assets/${id}?permanent=true`).catch(() => {});
        throw error;
      }
      refreshSoon();
    },
  }));
}
