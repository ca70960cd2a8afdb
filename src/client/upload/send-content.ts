import type { Connection } from '../connection.ts';
import { HAS_FINE_PROGRESS, type Transfer } from '../transfer.ts';
import type { ChunkReader } from './chunk-reader.ts';
import type { UploadAttempt } from './index.ts';
import type { Content } from './source.ts';

type ContentRequest = Pick<Transfer, 'method' | 'headers'> &
  Pick<UploadAttempt, 'signal' | 'onProgress'> & { path: string };

/** Yields copies, because the reader reuses its memory. */
async function* readChunks(
  reader: ChunkReader,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  for (let isLast = false; !isLast; reader.advance()) {
    const chunk = await reader.read(signal);
    isLast = chunk.isLast;
    yield chunk.bytes.slice();
  }
}

async function toBody(reader: ChunkReader, signal?: AbortSignal): Promise<Transfer['body']> {
  const first = await reader.read(signal);
  if (first.isLast) return first.bytes;
  const chunks = readChunks(reader, signal);
  if (!HAS_FINE_PROGRESS && !globalThis.location) return chunks;
  // A browser cannot stream a request over HTTP/1.1. It can keep large Blobs on disk, though.
  const parts: Blob[] = [];
  for await (const bytes of chunks) parts.push(new Blob([bytes]));
  return new Blob(parts);
}

/** Sends content as the body of one request, for the routes that have no resumable form. */
export async function sendContent<Result>(
  api: Connection,
  content: Content,
  { headers, onProgress, ...request }: ContentRequest,
): Promise<Result> {
  try {
    const body = 'blob' in content ? content.blob : await toBody(content.reader, request.signal);
    const total =
      body instanceof Blob ? body.size : body instanceof Uint8Array ? body.length : (content.size ?? 0);
    return await api.json({
      ...request,
      headers: { 'content-type': 'application/octet-stream', ...headers },
      body,
      mayStream: true,
      onProgress: (loaded) => onProgress?.({ loaded, total }),
    });
  } finally {
    if ('reader' in content) content.reader.close();
  }
}
