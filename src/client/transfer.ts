import { connectionFailed, describeServer } from './connection-failures.ts';
import { errorFromResponse, StowageError } from './errors.ts';

export interface Transfer {
  method: string;
  url: string;
  headers?: Record<string, string>;
  /** An iterable is streamed, which browsers cannot do. */
  body?: Blob | Uint8Array | string | AsyncIterable<Uint8Array>;
  /** Lets a large Blob be streamed without a Content-Length, rather than read into memory. */
  mayStream?: boolean;
  signal?: AbortSignal;
  onProgress?(sent: number): void;
  /** Return a successful response unread, as `response`, instead of its `text`. */
  wantsResponse?: boolean;
}

export interface TransferResult {
  text: string;
  response?: Response;
  header(name: string): string | null;
}

/** Whether progress can be reported during a request. Otherwise it is reported after each request. */
export const HAS_FINE_PROGRESS = typeof XMLHttpRequest !== 'undefined';

/** A connection can die without an error, so a request is aborted after this long without progress. */
const STALL_MS = 30_000;
const SLICE_SIZE = 8 * 2 ** 20;
const LARGE_BLOB = 2 ** 20;

/** Bun sends a stream with a declared length. That takes it a quarter of the CPU time of reading a file's slice first. */
const STREAMS_WITH_LENGTH =
  (globalThis as { Bun?: { version: string } }).Bun?.version.localeCompare('1.4.4', 'en', {
    numeric: true,
  }) === 1;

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
    request.send(body as Blob);
  });
}

/** The size of a body of bytes. It is 0 for text and for a stream. */
function countBytes(body: Transfer['body']): number {
  return body instanceof Blob ? body.size : ArrayBuffer.isView(body) ? body.byteLength : 0;
}

export function isStreamed(body: Transfer['body']): body is AsyncIterable<Uint8Array> {
  return typeof body === 'object' && Symbol.asyncIterator in body;
}

async function* readInSlices(blob: Blob): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < blob.size; start += SLICE_SIZE)
    yield new Uint8Array(await blob.slice(start, start + SLICE_SIZE).arrayBuffer());
}

/** The options with which `fetch` streams a body. If the source fails, the request is aborted, and never completed. */
function streamingOptions(chunks: AsyncIterable<Uint8Array>, { signal, onProgress }: Transfer): RequestInit {
  const iterator = chunks[Symbol.asyncIterator]();
  const sourceFailure = new AbortController();
  let sent = 0;
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      try {
        const { done, value } = await iterator.next();
        if (done) return controller.close();
        controller.enqueue(value);
        sent += value.length;
        onProgress?.(sent);
      } catch (error) {
        sourceFailure.abort(error);
      }
    },
  });
  const signals = signal ? [signal, sourceFailure.signal] : [sourceFailure.signal];
  // To be able to follow a redirect, Node would keep a copy of the whole body.
  return {
    body,
    duplex: 'half',
    redirect: 'error',
    window: null,
    signal: AbortSignal.any(signals),
  } as RequestInit;
}

async function bodyOptions(request: Transfer): Promise<RequestInit> {
  const { body } = request;
  if (isStreamed(body)) return streamingOptions(body, request);
  if (!(body instanceof Blob)) return { body: body as RequestInit['body'] };
  if (request.mayStream && body.size > SLICE_SIZE && !globalThis.location)
    return streamingOptions(readInSlices(body), request);
  if (STREAMS_WITH_LENGTH && body.size >= LARGE_BLOB)
    return { body: body.stream(), headers: { ...request.headers, 'content-length': String(body.size) } };
  // A Blob is sent as bytes, so that no runtime adds a type of its own, or loses the length of a file's slice.
  return { body: await body.arrayBuffer() };
}

async function byFetch(request: Transfer): Promise<TransferResult & { status: number }> {
  const { method, url, headers, body, signal, onProgress, wantsResponse } = request;
  const response = await fetch(url, { method, headers, signal, ...(await bodyOptions(request)) });
  if (response.ok && (body instanceof Blob || ArrayBuffer.isView(body))) onProgress?.(countBytes(body));
  return {
    status: response.status,
    ...(wantsResponse && response.ok ? { text: '', response } : { text: await response.text() }),
    header: (name) => response.headers.get(name),
  };
}

/** Sends one request, and throws unless its status is 2xx. */
export async function transfer(request: Transfer): Promise<TransferResult> {
  const { url, body, signal } = request;
  signal?.throwIfAborted();
  const response = await (HAS_FINE_PROGRESS && countBytes(body) > 0 ? byXhr : byFetch)(request).catch(
    (cause) => {
      if (signal?.aborted) throw signal.reason;
      throw cause instanceof StowageError ? cause : connectionFailed(url, cause);
    },
  );
  if (response.status >= 200 && response.status < 300) return response;
  throw errorFromResponse(
    describeServer(url),
    response.status,
    response.text,
    response.header('retry-after'),
  );
}
