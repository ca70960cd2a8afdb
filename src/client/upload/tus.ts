import type { Asset } from '../api.ts';
import { DirectUploads } from '../resources/direct-uploads.ts';
import { Tus } from '../resources/tus.ts';
import { HAS_FINE_PROGRESS } from '../transfer.ts';
import type { Attempt, UploadCheckpoint, UploadInput, UploadStrategy } from './strategy.ts';

/** Below the 100 MB to which some proxies limit a request. */
const CHUNK_SIZE = (HAS_FINE_PROGRESS ? 64 : 8) * 2 ** 20;

/** Uploads through the service by tus, resuming at the byte where it stopped. */
export class TusStrategy implements UploadStrategy {
  constructor(
    private readonly input: UploadInput,
    private key?: string,
  ) {}

  get checkpoint(): UploadCheckpoint | undefined {
    return this.key ? { method: 'tus', key: this.key } : undefined;
  }

  async send({ signal, onProgress }: Attempt): Promise<Asset> {
    const { api, file, filename, options } = this.input;
    const tus = new Tus(api);
    this.key ??= await tus.create({ ...options, filename, size: file.size });
    let status = await tus.status(this.key, { signal });
    while (!status.assetId) {
      const { offset } = status;
      onProgress(offset);
      status = await tus.append(this.key, offset, file.slice(offset, offset + CHUNK_SIZE), {
        signal,
        onProgress: (sent) => onProgress(offset + sent),
      });
    }
    // Unlike reading the asset, this needs no right but the one to upload.
    return new DirectUploads(api).complete(this.key, { signal });
  }

  async discard(): Promise<void> {
    if (this.key) await new DirectUploads(this.input.api).abort(this.key);
  }
}
