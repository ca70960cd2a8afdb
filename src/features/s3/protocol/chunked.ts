// The aws-chunked encoding. Each chunk is `HEX_SIZE[;chunk-signature=…]`, CRLF, its bytes and CRLF.
// A chunk of size 0 ends the data, and trailing headers may follow it.
import { sha256Hex } from '../../_core/ids.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import type { ChunkVerifier } from '../signatures/index.ts';
import { S3Error } from './errors.ts';
import { splitOnce } from './request.ts';

export interface ChunkedOptions {
  /** The size of the data without its framing, if the request states it. */
  size: number | undefined;
  /** Set if the chunks are signed. */
  verifier?: ChunkVerifier;
  /** Receives the trailing headers. Without it, the body may have none. */
  trailers?: Map<string, string>;
}

const MAX_LINE_LENGTH = 512;
const MAX_TRAILER_LINES = 16;
const CHUNKS_BETWEEN_PAUSES = 256;
const LINE_FEED = 10;
const CHUNK_HEADER = /^([0-9a-f]{1,12})(?:;chunk-signature=(\w+))?$/i;
const TRAILER_SIGNATURE = 'x-amz-trailer-signature';

function incomplete(reason: string): S3Error {
  return new S3Error('IncompleteBody', `The aws-chunked body is not valid: ${reason}.`);
}

/** Reads lines and runs of bytes, and holds no more than one of the source's chunks. */
class ByteReader {
  private rest: Uint8Array = new Uint8Array();

  constructor(private readonly source: AsyncIterator<Uint8Array>) {}

  /** Up to `limit` bytes. None means that the source has ended. */
  async bytes(limit: number): Promise<Uint8Array> {
    await this.fill();
    const taken = this.rest.subarray(0, limit);
    this.rest = this.rest.subarray(taken.length);
    return taken;
  }

  /** The next line without its ending, or nothing at the end of the source. */
  async line(): Promise<string | undefined> {
    let text = '';
    while (!text.endsWith('\n') && (await this.fill())) {
      const length = this.rest.indexOf(LINE_FEED) + 1 || this.rest.length;
      if (text.length + length > MAX_LINE_LENGTH)
        throw incomplete(`a line of its framing has more than ${MAX_LINE_LENGTH} bytes`);
      text += String.fromCharCode(...this.rest.subarray(0, length));
      this.rest = this.rest.subarray(length);
    }
    return text ? text.replace(/\r?\n$/, '') : undefined;
  }

  private async fill(): Promise<boolean> {
    while (this.rest.length === 0) {
      const { done, value } = await this.source.next();
      if (done) return false;
      this.rest = value;
    }
    return true;
  }
}

/** Clients differ in the blank lines that they put here, so those are skipped. */
async function readTrailers(reader: ByteReader, { verifier, trailers }: ChunkedOptions): Promise<void> {
  let signedText = '';
  let signature = '';
  for (let count = 0, line = await reader.line(); line !== undefined; line = await reader.line()) {
    if (++count > MAX_TRAILER_LINES || (line && !(trailers && line.includes(':'))))
      throw new S3Error('MalformedTrailerError', 'The body has unexpected data after its last chunk.');
    if (!line) continue;
    const [name, value] = splitOnce(line, ':');
    if (name.toLowerCase() === TRAILER_SIGNATURE) signature = value.trim();
    else {
      trailers?.set(name.toLowerCase(), value.trim());
      signedText += `${name.toLowerCase()}:${value.trim()}\n`;
    }
  }
  if (trailers) verifier?.trailer(sha256Hex(signedText), signature);
}

/** Yields the data. A chunk is passed on before its signature is checked, so commit nothing until this has ended. */
export async function* decodeChunked(
  source: AsyncIterable<Uint8Array>,
  options: ChunkedOptions,
): AsyncGenerator<Uint8Array> {
  const { size, verifier } = options;
  const reader = new ByteReader(source[Symbol.asyncIterator]());
  let total = 0;
  for (let count = 1; ; count++) {
    const [, hex, signature = ''] = CHUNK_HEADER.exec((await reader.line()) ?? '') ?? [];
    if (!hex) throw incomplete('a chunk does not start with its size');
    const length = Number.parseInt(hex, 16);
    total += length;
    if (size !== undefined && (length === 0 ? total < size : total > size))
      throw incomplete(`its data does not have the ${size} bytes of x-amz-decoded-content-length`);
    const hasher = verifier && new Bun.CryptoHasher('sha256');
    for (let left = length; left > 0; ) {
      const bytes = await reader.bytes(left);
      if (bytes.length === 0) throw incomplete('it ends inside a chunk');
      left -= bytes.length;
      hasher?.update(bytes);
      yield bytes;
    }
    if (hasher) verifier?.chunk(hasher.digest('hex'), signature);
    if (length === 0) return await readTrailers(reader, options);
    if ((await reader.line()) !== '') throw incomplete('a chunk does not end where its size says');
    if (count % CHUNKS_BETWEEN_PAUSES === 0) await yieldIfBusy();
  }
}
