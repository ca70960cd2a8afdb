import type { UploadOptions } from '../api.ts';
import type { Connection } from '../connection.ts';
import { encodePath } from '../paths.ts';
import type { Transfer, TransferResult } from '../transfer.ts';
import { queryFor } from '../upload/strategy.ts';

export interface TusStatus {
  /** How many bytes have arrived. */
  offset: number;
  /** Set once the upload is complete. */
  assetId: string | undefined;
}

export interface TusRequestOptions {
  signal?: AbortSignal;
  /** Sends a POST with X-HTTP-Method-Override, for a network that blocks the real method. */
  overrideMethod?: boolean;
}

const ENDPOINT = '/api/uploads/tus';
const VERSION = { 'tus-resumable': '1.0.0' };

function readStatus({ header }: TransferResult): TusStatus {
  return { offset: Number(header('upload-offset')), assetId: header('asset-id') ?? undefined };
}

/** The single requests of the tus protocol. `upload` makes them for you. */
export class Tus {
  constructor(private readonly api: Connection) {}

  async capabilities(key?: string): Promise<{ versions: string[]; extensions: string[]; maxSize: number }> {
    const path = key ? encodePath`/api/uploads/tus/${key}` : ENDPOINT;
    const { header } = await this.api.send({ method: 'OPTIONS', path });
    const list = (name: string): string[] => header(name)?.split(/, ?/) ?? [];
    return {
      versions: list('tus-version'),
      extensions: list('tus-extension'),
      maxSize: Number(header('tus-max-size')),
    };
  }

  /** Returns the upload's key. Without `size`, give the size to `directUploads.complete` at the end. */
  async create({ size, ...options }: UploadOptions & { filename: string; size?: number }): Promise<string> {
    const headers = {
      ...VERSION,
      [size === undefined ? 'upload-defer-length' : 'upload-length']: String(size ?? 1),
    };
    const { header } = await this.api.send({ method: 'POST', path: ENDPOINT + queryFor(options), headers });
    // Only the key is kept, since we may know the service by another name than its APP_URL.
    const key = header('location')?.split('/').at(-1);
    if (!key) throw this.api.notStowage('a response without a Location header');
    return key;
  }

  async status(key: string, { signal, overrideMethod }: TusRequestOptions = {}): Promise<TusStatus> {
    return readStatus(await this.send(key, { method: 'HEAD', signal, overrideMethod }));
  }

  async append(
    key: string,
    offset: number,
    body: Blob | Uint8Array,
    options: TusRequestOptions & Pick<Transfer, 'onProgress'> = {},
  ): Promise<TusStatus> {
    const headers = { 'upload-offset': String(offset), 'content-type': 'application/offset+octet-stream' };
    return readStatus(await this.send(key, { ...options, method: 'PATCH', headers, body }));
  }

  async terminate(key: string, options: TusRequestOptions = {}): Promise<void> {
    await this.send(key, { ...options, method: 'DELETE' });
  }

  private send(
    key: string,
    { method, overrideMethod, headers, ...request }: Omit<Transfer, 'url'> & TusRequestOptions,
  ): Promise<TransferResult> {
    return this.api.send({
      ...request,
      method: overrideMethod ? 'POST' : method,
      path: encodePath`/api/uploads/tus/${key}`,
      headers: { ...VERSION, ...headers, ...(overrideMethod && { 'x-http-method-override': method }) },
    });
  }
}
