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
