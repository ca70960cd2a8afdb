// Adapts web streams, Node streams and async iterables. Node's are known by their shape, so that no `node:`
// module is imported.
import { hasMethod } from '../content.ts';
import { StowageError } from '../errors.ts';
import type { ByteStream } from './chunk-reader.ts';

interface NodeStream extends AsyncIterable<unknown> {
  readableEnded?: boolean;
  readableEncoding?: string | null;
  on?(event: 'error', listener: () => void): unknown;
  destroy?(): unknown;
}

/** A generator that was read before looks like an empty one, and would be stored as an empty file. */
const usedIterators = new WeakSet<object>();

export function alreadyRead(): StowageError {
  return new StowageError(
    0,
    'invalid_file',
    'The stream has already been read, or is being read. Open it again.',
  );
}

export function openWebStream(stream: ReadableStream): ByteStream {
  if (stream.locked) throw alreadyRead();
  const reader = stream.getReader();
  return { next: () => reader.read(), close: () => reader.cancel() };
}

function openIterable(stream: NodeStream): ByteStream {
  if (stream.readableEnded || usedIterators.has(stream)) throw alreadyRead();
  const { readableEncoding: encoding } = stream;
  const notBytes = `The stream decodes its bytes as ${encoding}, which changes them. Open it without an encoding.`;
  if (encoding && !/^utf-?8$/i.test(encoding)) throw new StowageError(0, 'invalid_file', notBytes);
  // Without a listener, an error before the first read would end the process. The first read reports it.
  stream.on?.('error', () => {});
  const iterator = stream[Symbol.asyncIterator]();
  if (stream.destroy || (iterator as object) === stream) usedIterators.add(stream);
  let hasStarted = false;
  return {
    async next() {
      hasStarted = true;
      const result = await iterator.next();
      if (encoding && String(result.value).includes('\ufffd')) throw new Error(notBytes);
      return result;
    },
    // Ending the iterator leaves an incoming request's socket open for the response, but it works only between reads.
    close: (isWaiting) =>
      stream.destroy && (isWaiting || !hasStarted) ? stream.destroy() : iterator.return?.(),
  };
}

/** Returns undefined for a value that is not a stream. */
export function openStream(value: unknown): ByteStream | undefined {
  if (hasMethod(value, 'getReader')) return openWebStream(value as ReadableStream);
  return hasMethod(value, Symbol.asyncIterator) ? openIterable(value as NodeStream) : undefined;
}
