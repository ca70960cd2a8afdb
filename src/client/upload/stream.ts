import type { Asset } from '../api.ts';
import { DirectUploads } from '../resources/direct-uploads.ts';
import { Tus } from '../resources/tus.ts';
import type { Chunk, ChunkReader } from './chunk-reader.ts';
import { type Attempt, fitsInQuery, type UploadDetails, type UploadStrategy } from './strategy.ts';

/**
 * Uploads a stream by tus with a deferred length. Each chunk is a request of its own, so this also works where
 * `fetch` cannot stream a body.
 */
export class StreamStrategy implements UploadStrategy {
  private readonly tus: Tus;
  private key: string | undefined;

  constructor(
    private readonly input: UploadDetails,
    private readonly reader: ChunkReader,
  ) {
    this.tus = new Tus(input.api);
  }

  async send(attempt: Attempt): Promise<Asset> {
    const { api, filename, options } = this.input;
    const { title, alt, tags, customMetadata, ...others } = options;
    // A description that is too long for a URL is sent at the end, in a JSON body.
    const [early, late] = fitsInQuery(this.input)
      ? [options, {}]
      : [others, { title, alt, tags, customMetadata }];
    let received = this.key ? (await this.tus.status(this.key, attempt)).offset : 0;
    this.key ??= await this.tus.create({ ...early, filename });
    for (;;) {
      const chunk = await this.reader.read(attempt.signal);
      received = await this.sendRest(this.key, chunk, received, attempt);
      if (chunk.isLast)
        return new DirectUploads(api).complete(this.key, { ...late, size: received, signal: attempt.signal });
      this.reader.advance();
    }
  }

  async discard(): Promise<void> {
    this.reader.close();
    if (this.key) await new DirectUploads(this.input.api).abort(this.key);
  }

  /** Sends the part of the chunk that the service does not have yet, and returns the new offset. */
  private async sendRest(
    key: string,
    chunk: Chunk,
    received: number,
    { signal, onProgress }: Attempt,
  ): Promise<number> {
    let offset = received;
    while (offset < chunk.offset + chunk.bytes.length) {
      const start = offset;
      const bytes = chunk.bytes.subarray(start - chunk.offset);
      onProgress(start);
      ({ offset } = await this.tus.append(key, start, bytes, {
        signal,
        onProgress: (sent) => onProgress(start + sent),
      }));
    }
    return offset;
  }
}
