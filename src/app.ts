import type { Config } from './features/_core/config/index.ts';
import { type Core, closeCore, openCore, type Wrappers } from './features/_core/index.ts';
import type { Logger } from './features/_core/logger.ts';
import { Accounts, ApiKeys, Invitations, People, Removal } from './features/accounts/index.ts';
import { Apps, Tokens } from './features/apps/index.ts';
import { Assets, addDownloads, Trash } from './features/assets/index.ts';
import { Attachments, Tags } from './features/attachments/index.ts';
import { Audit } from './features/audit/index.ts';
import { Buckets } from './features/buckets/index.ts';
import { ImageFetches, SheetExports, SheetImports } from './features/catalogue/index.ts';
import { Contents } from './features/contents/index.ts';
import { Delivery, FileUrls } from './features/delivery/index.ts';
import { DirectUploads } from './features/direct-uploads/index.ts';
import { Edits } from './features/edits/index.ts';
import { Browsing, Folders, Selections } from './features/library/index.ts';
import { Checker, Maintenance, Operators, Status } from './features/maintenance/index.ts';
import { MultipartUploads, ObjectBuckets, Objects } from './features/objects/index.ts';
import { Archives, Packages } from './features/packages/index.ts';
import { Plans } from './features/plans/index.ts';
import { Presets } from './features/presets/index.ts';
import { Galleries, Products } from './features/products/index.ts';
import { Protection } from './features/protection/index.ts';
import { Rebuild } from './features/rebuild/index.ts';
import { S3Keys } from './features/s3/index.ts';
import { createVisitorServices, Shares, type VisitorServices } from './features/shares/index.ts';
import { RecordFiles, Uploads } from './features/uploads/index.ts';
import { UrlUploads } from './features/url-uploads/index.ts';
import { Webhooks } from './features/webhooks/index.ts';

export interface App extends AsyncDisposable {
  core: Core;
  accounts: Accounts;
  people: People;
  invitations: Invitations;
  keys: ApiKeys;
  s3Keys: S3Keys;
  removal: Removal;
  apps: Apps;
  tokens: Tokens;
  buckets: Buckets;
  plans: Plans;
  audit: Audit;
  webhooks: Webhooks;
  protection: Protection;
  assets: Assets;
  trash: Trash;
  uploads: Uploads;
  urlUploads: UrlUploads;
  directUploads: DirectUploads;
  objects: Objects;
  multipartUploads: MultipartUploads;
  objectBuckets: ObjectBuckets;
  delivery: Delivery;
  presets: Presets;
  edits: Edits;
  rebuild: Rebuild;
  folders: Folders;
  contents: Contents;
  selections: Selections;
  browsing: Browsing;
  shares: Shares;
  visitors: VisitorServices;
  products: Products;
  galleries: Galleries;
  sheetImports: SheetImports;
  sheetExports: SheetExports;
  imageFetches: ImageFetches;
  tags: Tags;
  attachments: Attachments;
  packages: Packages;
  archives: Archives;
  maintenance: Maintenance;
  checker: Checker;
  operators: Operators;
  status: Status;
}

/** Wires the features together. Commands use this alone; `serve` adds HTTP and the workers. */
export async function openApp(config: Config, log: Logger, wrap?: Wrappers): Promise<App> {
  const core = await openCore(config, log, wrap);
  const urls = new FileUrls(core);
  const plans = new Plans(core);
  const accounts = new Accounts(core, plans);
  const people = new People(core, plans);
  const webhooks = new Webhooks(core, urls);
  const assets = new Assets(core, urls);
  const trash = new Trash(core, assets);
  const uploads = new Uploads(core, assets, plans);
  const directUploads = new DirectUploads(core, uploads, assets);
  const buckets = new Buckets(core);
  const objects = new Objects(core, assets, uploads);
  const multipartUploads = new MultipartUploads(core, objects);
  const files = new RecordFiles(core, uploads, assets);
  const galleries = new Galleries(core, assets, files);
  const tags = new Tags(core, assets);
  const packages = new Packages(core, assets, files);
  const delivery = new Delivery(core, urls, addDownloads);
  const products = new Products(core, galleries);
  const attachments = new Attachments(core, assets, tags);
  const operators = new Operators(core.database);
  const folders = new Folders(core, assets, trash);
  const presets = new Presets(core, delivery);
  const urlUploads = new UrlUploads(core, uploads);
  const imageFetches = new ImageFetches(core, urls, galleries, urlUploads);
  const app: App = {
    core,
    accounts,
    people,
    invitations: new Invitations(core, accounts, people, plans),
    keys: new ApiKeys(core.database),
    s3Keys: new S3Keys(core),
    // Records before assets, so that no file is still held by a record of the leaver's own.
    removal: new Removal(core, [directUploads, multipartUploads, packages, attachments, products, trash]),
    apps: new Apps(core, plans),
    tokens: new Tokens(core),
    buckets,
    plans,
    audit: new Audit(core),
    webhooks,
    protection: new Protection(core, assets),
    assets,
    trash,
    uploads,
    urlUploads,
    directUploads,
    objects,
    multipartUploads,
    objectBuckets: new ObjectBuckets(core, buckets, trash, multipartUploads),
    delivery,
    presets,
    edits: new Edits(core, assets, delivery),
    rebuild: new Rebuild(core, delivery),
    folders,
    contents: new Contents(core, assets, uploads, delivery, urls),
    browsing: new Browsing(core),
    selections: new Selections(core, assets, trash),
    shares: new Shares(core, assets),
    visitors: createVisitorServices(core, delivery, uploads),
    products,
    galleries,
    sheetImports: new SheetImports(core, urls, galleries, imageFetches),
    sheetExports: new SheetExports(core, urls, presets),
    imageFetches,
    tags,
    attachments,
    packages,
    archives: new Archives(core, uploads),
    maintenance: new Maintenance(
      core,
      [accounts, plans, webhooks.deliveries, uploads, directUploads, multipartUploads, folders, trash],
      delivery,
    ),
    checker: new Checker(core),
    operators,
    status: new Status(core, operators),
    [Symbol.asyncDispose]: () => closeCore(core),
  };
  await core.jobs.open();
  return app;
}
