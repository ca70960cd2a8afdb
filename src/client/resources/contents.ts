import type { Asset, UploadOptions } from '../api.ts';
import type { Connection } from '../connection.ts';
import { encodePath } from '../paths.ts';
import type { UploadAttempt } from '../upload/index.ts';
import { sendContent } from '../upload/send-content.ts';
import { type FileContent, openContent, type SourceOptions } from '../upload/source.ts';
import { queryFor } from '../upload/strategy.ts';

export interface WriteOptions extends SourceOptions, Pick<UploadAttempt, 'signal' | 'onProgress'> {
  /** Writes only if the content still has this SHA-256. */
  ifMatch?: string;
  /** A repeat with the same key changes nothing. */
  idempotencyKey?: string;
}

export type ReplaceOptions = WriteOptions &
  Pick<UploadOptions, 'title' | 'alt' | 'tags' | 'customMetadata' | 'sha256'>;

export interface ReadOptions {
  /** The first and the last byte. */
  range?: { start: number; end?: number };
  signal?: AbortSignal;
}

/** Reads and changes the bytes of a stored file. */
export class Contents {
  constructor(private readonly api: Connection) {}

  /** The original, as a `Response` whose body has not been read yet. */
  read(id: string, { range, signal }: ReadOptions = {}): Promise<Response> {
    const headers = range && { range: `bytes=${range.start}-${range.end ?? ''}` };
    return this.api.download({ method: 'GET', path: encodePath`/api/assets/${id}/content`, headers, signal });
  }

  /** The asset keeps its id and path, and the old content becomes a version. */
  replace(id: string, file: FileContent, options: ReplaceOptions = {}): Promise<Asset> {
    return this.write('PUT', encodePath`/api/assets/${id}/content`, file, options);
  }

  append(id: string, file: FileContent, options: WriteOptions = {}): Promise<Asset> {
    return this.write('POST', encodePath`/api/assets/${id}/append`, file, options);
  }

  prepend(id: string, file: FileContent, options: WriteOptions = {}): Promise<Asset> {
    return this.write('POST', encodePath`/api/assets/${id}/prepend`, file, options);
  }

  private async write(
    method: string,
    path: string,
    file: FileContent,
    { signal, onProgress, ifMatch, idempotencyKey, contentType, size, ...options }: ReplaceOptions,
  ): Promise<Asset> {
    const content = openContent(file, { filename: options.filename, contentType, size });
    // Content without a name of its own keeps the asset's name.
    const filename = options.filename ?? (content.isNamed && method === 'PUT' ? content.filename : undefined);
    const headers = {
      ...(ifMatch && { 'if-match': /^(W\/)?"|^\*$/.test(ifMatch) ? ifMatch : `"${ifMatch}"` }),
      ...(idempotencyKey && { 'idempotency-key': idempotencyKey }),
    };
    return sendContent(this.api, content, {
      method,
      path: path + queryFor({ ...options, filename }),
      headers,
      signal,
      onProgress,
    });
  }
}
