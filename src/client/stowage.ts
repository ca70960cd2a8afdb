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
import type { ClientOptions } from './credentials.ts';
import { Account, ApiKeys, S3Keys } from './resources/account.ts';
import { Apps } from './resources/apps.ts';
import { Assets } from './resources/assets.ts';
import { Attachments } from './resources/attachments.ts';
import { Audit } from './resources/audit.ts';
import { Buckets } from './resources/buckets.ts';
import { Contents } from './resources/contents.ts';
import { DirectUploads } from './resources/direct-uploads.ts';
import { Folders } from './resources/folders.ts';
import { Packages } from './resources/packages.ts';
import { Invitations, Users } from './resources/people.ts';
import { Plans } from './resources/plans.ts';
import { Presets } from './resources/presets.ts';
import { Products } from './resources/products.ts';
import { Shares } from './resources/shares.ts';
import { Sheets } from './resources/sheets.ts';
import { System } from './resources/system.ts';
import { Tus } from './resources/tus.ts';
import { Webhooks } from './resources/webhooks.ts';
import type { Upload, UploadAttempt } from './upload/index.ts';
import type { SourceOptions, UploadSource } from './upload/source.ts';
import { createUpload, type UploadSettings, uploadFile } from './upload/start.ts';

export type { UploadSettings };

export class Stowage {
  readonly assets: Assets;
  readonly contents: Contents;
  readonly folders: Folders;
  readonly presets: Presets;
  readonly shares: Shares;
  readonly products: Products;
  readonly sheets: Sheets;
  readonly attachments: Attachments;
  readonly packages: Packages;
  readonly buckets: Buckets;
  readonly apps: Apps;
  readonly users: Users;
  readonly invitations: Invitations;
  readonly plans: Plans;
  readonly webhooks: Webhooks;
  readonly audit: Audit;
  readonly system: System;
  readonly account: Account;
  readonly keys: ApiKeys;
  readonly s3Keys: S3Keys;
  readonly directUploads: DirectUploads;
  readonly tus: Tus;
  private readonly api: Connection;

  constructor(options: ClientOptions) {
    this.api = new Connection(options);
    this.assets = new Assets(this.api);
    this.contents = new Contents(this.api);
    this.folders = new Folders(this.api);
    this.presets = new Presets(this.api);
    this.shares = new Shares(this.api);
    this.products = new Products(this.api);
    this.sheets = new Sheets(this.api);
    this.attachments = new Attachments(this.api);
    this.packages = new Packages(this.api);
    this.buckets = new Buckets(this.api);
    this.apps = new Apps(this.api);
    this.users = new Users(this.api);
    this.invitations = new Invitations(this.api);
    this.plans = new Plans(this.api);
    this.webhooks = new Webhooks(this.api);
    this.audit = new Audit(this.api);
    this.system = new System(this.api);
    this.account = new Account(this.api);
    this.keys = new ApiKeys(this.api);
    this.s3Keys = new S3Keys(this.api);
    this.directUploads = new DirectUploads(this.api);
    this.tus = new Tus(this.api);
  }

  /** Chooses the upload method by size and store, and resumes after an interruption. If it fails or is aborted, what was sent is dropped. */
  upload(file: UploadSource, settings: UploadSettings = {}): Promise<Asset> {
    return uploadFile(this.api, file, settings);
  }

  /** Has the service fetch a file from a public URL, and store it. */
  uploadFromUrl(url: string | URL, options: Omit<UrlUpload, 'url'> & UploadAttempt = {}): Promise<Asset> {
    return this.upload(url, options);
  }

  /** An upload that can be paused: abort its `send`, and call that again to resume. */
  createUpload(file: UploadSource, options: UploadOptions & SourceOptions = {}): Upload {
    return createUpload(this.api, file, options);
  }

  /** What may be uploaded now. */
  limits(bucket?: string): Promise<UploadTarget> {
    return this.request('GET', `/api/uploads/limits${toQueryString({ bucket })}`);
  }

  usage(): Promise<AccountUsage> {
    return this.request('GET', '/api/usage');
  }

  /** Makes a short-lived token with which a browser reaches one folder. It needs an API key or an app. */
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
