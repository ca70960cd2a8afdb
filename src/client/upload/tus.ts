import type { Asset } from '../api.ts';
import { HAS_FINE_PROGRESS } from '../transfer.ts';
import { type Attempt, complete, queryFor, type UploadInput, type UploadStrategy } from './strategy.ts';

const ENDPOINT = '/api/uploads/tus';
const VERSION = { 'tus-resumable': '1.0.0' };
/** Below the 100 MB to which some proxies limit a request. */
const CHUNK_SIZE = (HAS_FINE_PROGRESS ? 64 : 8) * 2 ** 20;

/** Through the service, resuming at the byte where it stopped. */
export class TusStrategy implements UploadStrategy {
  private key: string | undefined;

  constructor(private readonly what: UploadInput) {}

  async send({ signal, onProgress }: Attempt): Promise<Asset> {
    const { api, file } = this.what;
    this.key ??= await this.create();
    const path = `${ENDPOINT}/${this.key}`;
    let answer = await api.send({ method: 'HEAD', path, headers: VERSION, signal });
    while (!answer.header('asset-id')) {
      const offset = Number(answer.header('upload-offset'));
      const headers = {
        ...VERSION,
        'upload-offset': String(offset),
        'content-type': 'application/offset+octet-stream',
      };
      const body = file.slice(offset, offset + CHUNK_SIZE);
      onProgress(offset);
      answer = await api.send({
        method: 'PATCH',
        path,
        headers,
        body,
        signal,
        onProgress: (sent) => onProgress(offset + sent),
      });
    }
    // Unlike reading the asset, this needs no right but the one to upload.
    return complete(api, this.key, signal);
  }

  async discard(): Promise<void> {
    if (this.key) await this.what.api.call('DELETE', `/api/uploads/${this.key}`);
  }

  private async create(): Promise<string> {
    const headers = { ...VERSION, 'upload-length': String(this.what.file.size) };
    const answer = await this.what.api.send({
      method: 'POST',
      path: ENDPOINT + queryFor(this.what),
      headers,
    });
    // Only the key, since we may know the service by another name than its APP_URL.
    return answer.header('location')?.split('/').at(-1) ?? '';
  }
}
