import { useCallback, useEffect, useRef, useState, useSyncExternalStore } from 'react';
import type { Asset, UploadOptions } from '../client/api.ts';
import type { Stowage } from '../client/stowage.ts';
import { type UploadItem, UploadStore, type UseUploadOptions } from './upload-store.ts';

export interface UseUploadResult {
  /** Every file that was added, the oldest first. */
  uploads: UploadItem[];
  /** Adds files to the queue, and resolves to the assets of those that were uploaded. A failure is shown in `uploads`. */
  upload(files: File | Iterable<File> | null | undefined, options?: UploadOptions): Promise<Asset[]>;
  /** Whether any file is waiting or being sent. */
  isUploading: boolean;
  /** Cancels the unfinished uploads and empties the list. */
  clear(): void;
}

/** A queue that uploads three files at a time. Its uploads continue after the component has unmounted. */
export function useUpload(client: Stowage, options: UseUploadOptions = {}): UseUploadResult {
  const [store] = useState(() => new UploadStore());
  const uploads = useSyncExternalStore(store.subscribe, store.getSnapshot, store.getSnapshot);
  // An upload outlasts many renders, and must call the callbacks of the newest one.
  const latest = useRef({ client, options });
  useEffect(() => {
    latest.current = { client, options };
  });

  const upload = useCallback<UseUploadResult['upload']>(
    (files, overrides) =>
      store.add(latest.current.client, files instanceof Blob ? [files] : [...(files ?? [])], {
        ...latest.current.options,
        ...overrides,
        onDone: (asset, file) => latest.current.options.onDone?.(asset, file),
        onError: (error, file) => latest.current.options.onError?.(error, file),
      }),
    [store],
  );
  const isUploading = uploads.some(({ status }) => status === 'waiting' || status === 'sending');
  return { uploads, upload, isUploading, clear: store.clear };
}
