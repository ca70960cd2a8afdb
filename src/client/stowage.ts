import type {
  AccountUsage,
  Asset,
  UploadOptions,
  UploadTarget,
  UrlUpload,
  UserToken,
  UserTokenRequest,
} from './api.ts';
import { Connection, toQueryString } from './connection.ts';
import { toBlob } from './content.ts';
import type { ClientOptions } from './credentials.ts';
import { Presets } from './presets.ts';
import { Assets, Attachments, Products } from './resources.ts';
import { Shares } from './shares.ts';
import { Sheets } from './sheets.ts';
import { Upload, type UploadAttempt } from './upload/index.ts';

export interface UploadSettings extends UploadOptions, UploadAttempt {
  /** For bytes that have no name of their own. */
  filename?: string;
}

export class Stowage {
  readonly assets: Assets;
  readonly presets: Presets;
  readonly shares: Shares;
  readonly products: Products;
  readonly sheets: Sheets;
  readonly attachments: Attachments;
  private readonly api: Connection;

  constructor(options: ClientOptions) {
    this.api = new Connection(options);
    this.assets = new Assets(this.api);
    this.presets = new Presets(this.api);
    this.shares = new Shares(this.api);
    this.products = new Products(this.api);
    this.sheets = new Sheets(this.api);
    this.attachments = new Attachments(this.api);
  }

  /** Chooses the upload method by size and store, and resumes after an interruption. If it fails or is aborted, what was sent is dropped. */
  async upload(
    file: Blob | Uint8Array | ArrayBuffer,
    { signal, onProgress, onRetry, retryFor, ...options }: UploadSettings = {},
  ): Promise<Asset> {
    const upload = this.createUpload(file, options);
    try {
      return await upload.send({ signal, onProgress, onRetry, retryFor });
    } catch (error) {
      await upload.discard();
      throw error;
    }
  }

  /** Has the service fetch a file from a public URL, and store it. */
  uploadFromUrl(url: string, options: Omit<UrlUpload, 'url'> = {}): Promise<Asset> {
    return this.request('POST', '/api/uploads/url', { ...options, url });
  }

  /** An upload that can be paused: abort its `send`, and call that again to resume. */
  createUpload(
    file: Blob | Uint8Array | ArrayBuffer,
    { filename, ...options }: UploadOptions & { filename?: string } = {},
  ): Upload {
    const blob = toBlob(file);
    return new Upload({
      api: this.api,
      file: blob,
      filename: filename || (blob as File).name || 'file',
      options,
    });
  }

  /** What may be uploaded now. */
  limits(bucket?: string): Promise<UploadTarget> {
    return this.request('GET', `/api/uploads/limits${toQueryString({ bucket })}`);
  }

  usage(): Promise<AccountUsage> {
    return this.request('GET', '/api/usage');
  }

  /** For an app: a short-lived token with which one of its users reaches one folder. */
  createUserToken(request: UserTokenRequest): Promise<UserToken> {
    return this.request('POST', '/api/tokens', request);
  }

  /** Any other JSON route. */
  request<Result = void>(method: string, path: string, body?: object, signal?: AbortSignal): Promise<Result> {
    return this.api.call(method, path, body, signal);
  }
}

export function createClient(options: ClientOptions): Stowage {
  return new Stowage(options);
}
