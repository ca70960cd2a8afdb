import { connectionFailed, errorFromAnswer } from './errors.ts';

export interface Transfer {
  method: string;
  url: string;
  headers?: Record<string, string>;
  body?: Blob;
  signal?: AbortSignal;
  onProgress?(sent: number): void;
}

export interface Answer {
  text: string;
  header(name: string): string | null;
}

/** A connection can die without a word; this long without progress counts as that. */
const STALL_MS = 30_000;

/** Sends bytes and returns the answer. Uses XMLHttpRequest, since `fetch` reports no upload progress. */
export function transfer({ method, url, headers = {}, body, signal, onProgress }: Transfer): Promise<Answer> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const request = new XMLHttpRequest();
    const abort = (): void => request.abort();
    let stall = body?.size ? setTimeout(abort, STALL_MS) : undefined;
    request.upload.onprogress = ({ loaded, total }) => {
      clearTimeout(stall);
      if (loaded < total) stall = setTimeout(abort, STALL_MS);
      onProgress?.(loaded);
    };
    request.onloadend = () => {
      clearTimeout(stall);
      signal?.removeEventListener('abort', abort);
      if (request.status >= 200 && request.status < 300)
        resolve({ text: request.responseText, header: (name) => request.getResponseHeader(name) });
      else if (signal?.aborted) reject(signal.reason);
      else
        reject(
          request.status === 0 ? connectionFailed() : errorFromAnswer(request.status, request.responseText),
        );
    };
    signal?.addEventListener('abort', abort);
    request.open(method, url);
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.send(body);
  });
}
