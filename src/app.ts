import type { AnyElysia } from 'elysia';
import type { Config } from './features/_core/config/index.ts';
import { createRoot, listen } from './features/_core/http/index.ts';
import { type Core, closeCore, openCore, type Wrappers } from './features/_core/index.ts';
import { Pages } from './features/_core/inertia/index.ts';
import type { Logger } from './features/_core/logger.ts';
import { Accounts, ApiKeys, keyRoutes, Removal, signInPages, userRoutes } from './features/accounts/index.ts';
import { Assets, assetRoutes, Trash } from './features/assets/index.ts';
import { Attachments, attachmentPages, attachmentRoutes, Tags } from './features/attachments/index.ts';
import { Delivery, deliveryHandler, FileUrls } from './features/delivery/index.ts';
import { DirectUploads, partRoutes, presignRoutes, tusRoutes } from './features/direct-uploads/index.ts';
import {
  Contents,
  contentRoutes,
  Folders,
  libraryPages,
  libraryRoutes,
  Selections,
} from './features/library/index.ts';
import {
  Checker,
  Maintenance,
  Metrics,
  maintenanceRoutes,
  Status,
  startSchedule,
} from './features/maintenance/index.ts';
import {
  Archives,
  documentUploadRoutes,
  Packages,
  packagePages,
  packageRoutes,
} from './features/packages/index.ts';
import {
  Galleries,
  galleryUploadRoutes,
  Products,
  productPages,
  productRoutes,
} from './features/products/index.ts';
import { Shares, shareRoutes } from './features/shares/index.ts';
import { RecordFiles, Uploads, uploadRoutes } from './features/uploads/index.ts';

export interface App extends AsyncDisposable {
  core: Core;
  accounts: Accounts;
  keys: ApiKeys;
  assets: Assets;
  uploads: Uploads;
  directUploads: DirectUploads;
  products: Products;
  galleries: Galleries;
  tags: Tags;
  attachments: Attachments;
  packages: Packages;
  archives: Archives;
  delivery: Delivery;
  maintenance: Maintenance;
  removal: Removal;
  trash: Trash;
  folders: Folders;
  contents: Contents;
  selections: Selections;
  shares: Shares;
  checker: Checker;
  status: Status;
}

/** Wires the features together. Commands use this alone; `serve` adds HTTP and the workers. */
export async function openApp(config: Config, log: Logger, wrap?: Wrappers): Promise<App> {
  const core = await openCore(config, log, wrap);
  const urls = new FileUrls(core);
  const accounts = new Accounts(core);
  const assets = new Assets(core, urls);
  const trash = new Trash(core, assets);
  const uploads = new Uploads(core, assets);
  const directUploads = new DirectUploads(core, uploads, assets);
  const files = new RecordFiles(core, uploads, assets);
  const galleries = new Galleries(core, assets, files);
  const tags = new Tags(core, assets);
  const packages = new Packages(core, assets, files);
  const delivery = new Delivery(core, urls);
  const products = new Products(core, galleries);
  const attachments = new Attachments(core, assets, tags);
  const maintenance = new Maintenance(core, [accounts, uploads, directUploads, trash, delivery]);
  const app: App = {
    core,
    accounts,
    keys: new ApiKeys(core.database.queries),
    assets,
    uploads,
    directUploads,
    products,
    galleries,
    tags,
    attachments,
    packages,
    archives: new Archives(core, uploads, packages),
    delivery,
    maintenance,
    // Records before assets, so that no file is still held by a record of the leaver's own.
    removal: new Removal(core, [directUploads, packages, attachments, products, trash]),
    trash,
    folders: new Folders(core, assets, trash),
    contents: new Contents(core, assets, uploads, delivery, urls),
    selections: new Selections(core, assets, trash),
    shares: new Shares(core, assets, delivery),
    checker: new Checker(core),
    status: new Status(core),
    [Symbol.asyncDispose]: () => closeCore(core),
  };
  await core.jobs.open();
  return app;
}

async function routesOf(app: App, pages: Pages, metrics: Metrics): Promise<AnyElysia> {
  const { core } = app;
  return createRoot(pages.failure, core.config.allowedOrigins, {
    streaming: [
      uploadRoutes(core, app.uploads),
      contentRoutes(core, app.assets, app.contents),
      partRoutes(app.directUploads),
      tusRoutes(core, app.directUploads),
      galleryUploadRoutes(core, app.galleries),
      documentUploadRoutes(core, app.packages),
    ],
    ordinary: [
      await pages.routes(),
      maintenanceRoutes(core.auth, pages, app.maintenance, app.status, metrics),
      userRoutes(core.auth, app.removal),
      signInPages(core.auth, pages, app.accounts),
      keyRoutes(core, pages, app.keys),
      assetRoutes(core.auth, app.assets, app.trash),
      libraryRoutes(core.auth, app),
      shareRoutes(core.auth, pages, app.shares),
      presignRoutes(core.auth, app.directUploads),
      productRoutes(core.auth, app.products, app.galleries),
      productPages(core.auth, pages, app.products, app.uploads.target),
      attachmentRoutes(core.auth, app.attachments, app.tags),
      attachmentPages(core.auth, pages, app.attachments, app.tags, app.uploads.target),
      packageRoutes(core.auth, app.packages, app.archives),
      packagePages(core.auth, pages, app.packages, app.uploads.target),
      libraryPages(core.auth, pages, app),
    ],
  });
}

/** Listens, runs jobs and sweeps until disposed, which waits for the requests under way. */
export async function serve(app: App, { liveReload = false } = {}): Promise<AsyncDisposable> {
  const { config, log, jobs } = app.core;
  await app.maintenance.checkAtStart();
  const metrics = new Metrics(app.core);
  const routes = await routesOf(app, new Pages(liveReload), metrics);
  const listener = await listen(config, log, {
    files: deliveryHandler(app.delivery, config.files.path),
    app: (request) => routes.fetch(request),
    observe: (answered) => metrics.observe(answered),
  });
  await jobs.work();
  const schedule = startSchedule(log, app);
  return {
    async [Symbol.asyncDispose]() {
      schedule[Symbol.dispose]();
      await listener.close();
      await app.delivery.downloads.flush();
    },
  };
}
