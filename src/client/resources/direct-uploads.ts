import type {
  ArrivedParts,
  Asset,
  Presigned,
  PresignedParts,
  PresignRequest,
  UploadOptions,
} from '../api.ts';
import type { Connection } from '../connection.ts';
import { explainStoreFailure } from '../connection-failures.ts';
import { encodePath } from '../paths.ts';
import { type Transfer, transfer } from '../transfer.ts';

/** The single steps of a presigned upload. `upload` takes them for you. */
export class DirectUploads {
  constructor(private readonly api: Connection) {}

  presign(request: PresignRequest & UploadOptions & { multipart: true }): Promise<PresignedParts>;
  presign(request: PresignRequest & UploadOptions): Promise<Presigned>;
  presign(request: PresignRequest & UploadOptions): Promise<Presigned> {
    return this.api.call('POST', '/api/uploads/presign', request);
  }

  /** Fresh URLs for these parts, or for all. */
  urls(key: string, numbers?: number[], signal?: AbortSignal): Promise<Presigned> {
    return this.api.call('POST', encodePath`/api/uploads/${key}/urls`, { numbers }, signal);
  }

  /** Sends bytes to a presigned URL, without the client's credentials. */
  async put(
    { url, headers }: { url: string; headers?: Record<string, unknown> },
    body: Blob | Uint8Array,
    options: Pick<Transfer, 'signal' | 'onProgress'> = {},
  ): Promise<void> {
    try {
      await transfer({ ...options, method: 'PUT', url, headers: headers as Transfer['headers'], body });
    } catch (error) {
      throw await explainStoreFailure(error, url, options.signal);
    }
  }

  /** The parts that have arrived. */
  parts(key: string, signal?: AbortSignal): Promise<ArrivedParts> {
    return this.api.call('GET', encodePath`/api/uploads/${key}/parts`, undefined, signal);
  }

  /** Waits until the file is stored. `size` is for a tus upload that began without one. */
  async complete(
    key: string,
    { signal, ...options }: UploadOptions & { size?: number; signal?: AbortSignal } = {},
  ): Promise<Asset> {
    // While a long completion runs, each call waits a few seconds for it.
    for (;;) {
      const response = await this.api.call<Asset | { key: string }>(
        'POST',
        '/api/uploads/complete',
        { ...options, key },
        signal,
      );
      if ('id' in response) return response;
    }
  }

  abort(key: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/uploads/${key}`);
  }
}
