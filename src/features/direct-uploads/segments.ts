import { doneWith } from '../_core/memory/index.ts';
import { returnPartBuffer, takePartBuffer } from '../_core/memory/part-buffers.ts';

/**
 * Cuts a stream into segments of about `size` bytes, none empty. Read each to its end before asking
 * for the next. If the stream breaks, the current segment ends normally and the error is thrown after it.
 */
export async function* splitIntoSegments(
  body: AsyncIterable<Uint8Array>,
  size: number,
): AsyncGenerator<AsyncIterable<Uint8Array>> {
  const chunks = body[Symbol.asyncIterator]();
  let failure: { error: unknown } | undefined;
  let ended = false;

  async function nextChunk(): Promise<Uint8Array | undefined> {
    while (!ended) {
      try {
        const { done, value } = await chunks.next();
        if (done) ended = true;
        else if (value.length > 0) return value;
      } catch (error) {
        ended = true;
        failure = { error };
      }
    }
    return undefined;
  }

  async function* segmentFrom(first: Uint8Array): AsyncGenerator<Uint8Array> {
    let taken = 0;
    for (
      let chunk: Uint8Array | undefined = first;
      chunk;
      chunk = taken < size ? await nextChunk() : undefined
    ) {
      taken += chunk.length;
      yield chunk;
    }
  }

  for (let first = await nextChunk(); first; first = await nextChunk()) yield segmentFrom(first);
  if (failure) throw failure.error;
}

/** `earlier` resolves once every segment before this one is stored. `bytes` is reused after the call. */
type StoreSegment = (bytes: Uint8Array, start: number, earlier: Promise<void>) => Promise<void>;

/**
 * Cuts a stream that starts at `offset` at every multiple of `size`, and stores up to `inFlight` segments
 * at once. If the stream breaks, what has arrived is stored before the error is thrown.
 */
export async function bufferSegments(
  body: AsyncIterable<Uint8Array>,
  { offset, size, inFlight }: { offset: number; size: number; inFlight: number },
  store: StoreSegment,
): Promise<void> {
  const running: Promise<void>[] = [];
  let earlier = Promise.resolve();
  let buffer: Uint8Array | undefined;
  let [start, filled] = [offset, 0];

  function send(): void {
    const full = buffer;
    if (!full) return;
    const before = earlier;
    // A segment that fails still waits for those before it, so that no write outlives this function.
    earlier = store(full.subarray(0, filled), start, before).finally(() => before);
    running.push(earlier.finally(() => returnPartBuffer(full)));
    // The failure is reported when this promise or a later one is awaited.
    running.at(-1)?.catch(() => {});
    [buffer, start, filled] = [undefined, start + filled, 0];
  }

  try {
    for await (const chunk of body) {
      for (let taken = 0; taken < chunk.length; ) {
        buffer ??= takePartBuffer(size);
        const piece = chunk.subarray(taken, taken + size - ((start + filled) % size));
        buffer.set(piece, filled);
        taken += piece.length;
        filled += piece.length;
        if ((start + filled) % size > 0) continue;
        send();
        if (running.length >= inFlight) await running.shift();
      }
      doneWith(chunk);
    }
  } finally {
    send();
    await earlier;
  }
}
