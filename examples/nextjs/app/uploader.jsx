'use client';

import { useRouter } from 'next/navigation';
import { useMemo } from 'react';
import { createClient } from 'stowage/client';
import { DropZone, FilePicker, useUpload } from 'stowage/react';

async function fetchToken() {
  const response = await fetch('/api/token', { method: 'POST' });
  if (!response.ok) throw new Error('The app could not make an upload token. See its log.');
  return (await response.json()).token;
}

/** @param {{ url: string }} props */
export function Uploader({ url }) {
  const router = useRouter();
  const stowage = useMemo(() => createClient({ url, token: fetchToken }), [url]);
  const { upload, uploads } = useUpload(stowage, { onDone: () => router.refresh() });
  const unfinished = uploads.filter(({ status }) => status !== 'done' && status !== 'cancelled');

  return (
    <>
      <DropZone onFiles={upload} label="Drop photos to add them" />
      <FilePicker onFiles={upload} accept="image/*">
        Add photos
      </FilePicker>
      <ul className="uploads" aria-live="polite">
        {unfinished.map(({ id, file, status, progress, error, isActive, cancel, retry }) => (
          <li key={id}>
            {file.name}
            {isActive && <progress value={progress} aria-label={`Progress of ${file.name}`} />}
            {error && <strong>{error.message}</strong>}
            {status === 'failed' && (
              <button type="button" onClick={retry}>
                Retry
              </button>
            )}
            <button type="button" onClick={cancel}>
              {isActive ? 'Cancel' : 'Dismiss'}
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
