import { connectionFailed, errorFromResponse } from './errors.ts';

export interface Transfer {
  method: string;
  url: string;
  headers?: Record<string, string>;
  body?: Blob | string;
  signal?: AbortSignal;
  onProgress?(sent: number): void;
  /** Return a successful response's body as `blob` instead of `text`. */
  wantsBlob?: boolean;
}

export interface TransferResult {
  text: string;
  blob?: Blob;
  header(name: string): string | null;
}

/** Whether progress can be reported during a request. Otherwise it is reported after each request. */
export const HAS_FINE_PROGRESS = typeof XMLHttpRequest !== 'undefined';

/** A connection can die without an error, so a request is aborted after this long without progress. */
const STALL_MS = 30_000;

function byXhr({
  method,
  url,
  headers = {},
  body,
  signal,
  onProgress,
}: Transfer): Promise<TransferResult & { status: number }> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    const abort = (): void => request.abort();
    let stall = setTimeout(abort, STALL_MS);
    request.upload.onprogress = ({ loaded, total }) => {
      clearTimeout(stall);
      if (loaded < total) stall = setTimeout(abort, STALL_MS);
      onProgress?.(loaded);
    };
    request.onloadend = () => {
      clearTimeout(stall);
      signal?.removeEventListener('abort', abort);
      if (request.status === 0) reject(new Error('No response'));
      else
        resolve({
          status: request.status,
          text: request.responseText,
          // Asking for a header that another origin did not expose logs an error in some browsers.
          header: (name) =>
            request.getAllResponseHeaders().includes(`${name}:`) ? request.getResponseHeader(name) : null,
        });
    };
    signal?.addEventListener('abort', abort);
    request.open(method, url);
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.send(body);
  });
}

async function byFetch({
  method,
  url,
  headers,
  body,
  signal,
  onProgress,
  wantsBlob,
}: Transfer): Promise<TransferResult & { status: number }> {
  // A Blob is sent as bytes, so that no runtime adds a type of its own, or loses the length of a file's slice.
  const content = body instanceof Blob ? await body.arrayBuffer() : body;
  const response = await fetch(url, { method, headers, body: content, signal });
  if (response.ok && body instanceof Blob) onProgress?.(body.size);
  return {
    status: response.status,
    ...(wantsBlob && response.ok
      ? { text: '', blob: await response.blob() }
      : { text: await response.text() }),
    header: (name) => response.headers.get(name),
  };
}

/** Sends one request, and throws unless its status is 2xx. */
export async function transfer(request: Transfer): Promise<TransferResult> {
  const { body, signal } = request;
  signal?.throwIfAborted();
  const response = await (HAS_FINE_PROGRESS && body instanceof Blob && body.size > 0 ? byXhr : byFetch)(
    request,
  ).catch((cause) => {
    throw signal?.aborted ? signal.reason : connectionFailed(cause);
  });
  if (response.status >= 200 && response.status < 300) return response;
  throw errorFromResponse(response.status, response.text, response.header('retry-after'));
}
