import type { Asset } from '../api.ts';
import { HAS_FINE_PROGRESS } from '../transfer.ts';
import {
  type Attempt,
  complete,
  queryFor,
  type UploadCheckpoint,
  type UploadInput,
  type UploadStrategy,
} from './strategy.ts';

const ENDPOINT = '/api/uploads/tus';
const VERSION = { 'tus-resumable': '1.0.0' };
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
    const { api, file } = this.input;
    this.key ??= await this.create();
    const path = `${ENDPOINT}/${this.key}`;
    let response = await api.send({ method: 'HEAD', path, headers: VERSION, signal });
    while (!response.header('asset-id')) {
      const offset = Number(response.header('upload-offset'));
      const headers = {
        ...VERSION,
        'upload-offset': String(offset),
        'content-type': 'application/offset+octet-stream',
      };
      const body = file.slice(offset, offset + CHUNK_SIZE);
      onProgress(offset);
      response = await api.send({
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
    if (this.key) await this.input.api.call('DELETE', `/api/uploads/${this.key}`);
  }

  private async create(): Promise<string> {
    const headers = { ...VERSION, 'upload-length': String(this.input.file.size) };
    const response = await this.input.api.send({
      method: 'POST',
      path: ENDPOINT + queryFor(this.input),
      headers,
    });
    // Only the key is kept, since we may know the service by another name than its APP_URL.
    return response.header('location')?.split('/').at(-1) ?? '';
  }
}
