import { call } from '../http.ts';
import { transfer } from '../transfer.ts';
import type { Asset, UploadOptions } from '../types.ts';
import { type Attempt, queryFor, type Way } from './way.ts';

const ENDPOINT = '/api/uploads/tus';
const VERSION = { 'tus-resumable': '1.0.0' };
/** Below the 100 MB to which some proxies limit a request. */
const CHUNK_SIZE = 64 * 2 ** 20;

/** Through the service, resuming at the byte where it stopped. */
export class TusWay implements Way {
  private url: string | undefined;

  constructor(
    private readonly file: File,
    private readonly options: UploadOptions,
  ) {}

  async send({ signal, onProgress }: Attempt): Promise<Asset> {
    this.url ??= await this.create();
    const { url } = this;
    let answer = await transfer({ method: 'HEAD', url, headers: VERSION, signal });
    while (!answer.header('asset-id')) {
      const offset = Number(answer.header('upload-offset'));
      const headers = {
        ...VERSION,
        'upload-offset': String(offset),
        'content-type': 'application/offset+octet-stream',
      };
      const body = this.file.slice(offset, offset + CHUNK_SIZE);
      onProgress(offset);
      answer = await transfer({
        method: 'PATCH',
        url,
        headers,
        body,
        signal,
        onProgress: (sent) => onProgress(offset + sent),
      });
    }
    return call('GET', `/api/assets/${answer.header('asset-id')}`, undefined, signal);
  }

  async discard(): Promise<void> {
    if (this.url) await transfer({ method: 'DELETE', url: this.url, headers: VERSION });
  }

  private async create(): Promise<string> {
    const headers = { ...VERSION, 'upload-length': String(this.file.size) };
    const answer = await transfer({
      method: 'POST',
      url: `${ENDPOINT}?${queryFor(this.file, this.options)}`,
      headers,
    });
    // The page may be open under another name for the service than APP_URL, and has its cookie for that one.
    return `${ENDPOINT}/${answer.header('location')?.split('/').at(-1)}`;
  }
}
