import { PassThrough, pipeline, type Readable } from 'node:stream';
import { mayFree } from './index.ts';

/**
 * Gives a stream's chunks as they arrived. Iterating the stream itself copies all waiting chunks into one
 * new buffer, and leaves the originals to the garbage collector. Errors and an early end pass both ways.
 */
export function withoutMerging(stream: Readable): AsyncIterable<Uint8Array> {
  return pipeline(stream, new PassThrough({ objectMode: true, highWaterMark: 1 }), () => {});
}

/** Lets each chunk's last consumer free it. The source must not use a chunk after it has given it. */
export async function* freeable(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of source) {
    mayFree(chunk);
    yield chunk;
  }
}
