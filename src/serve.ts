import type { AnyElysia } from 'elysia';
import type { App } from './app.ts';
import { AppError } from './features/_core/errors.ts';
import { createRoot, listen, type Routes } from './features/_core/http/index.ts';
import { Pages } from './features/_core/inertia/index.ts';
import { keyRoutes, peopleRoutes, signInPages } from './features/accounts/index.ts';
import { appRoutes, oauthRoutes } from './features/apps/index.ts';
import { assetRoutes } from './features/assets/index.ts';
import { attachmentPages, attachmentRoutes } from './features/attachments/index.ts';
import { auditRoutes } from './features/audit/index.ts';
import { bucketRoutes } from './features/buckets/index.ts';
import { deliveryHandler } from './features/delivery/index.ts';
import { partRoutes, presignRoutes, tusRoutes } from './features/direct-uploads/index.ts';
import { contentRoutes, libraryPages, libraryRoutes } from './features/library/index.ts';
import { healthRoutes, Metrics, startSchedule, statusRoutes, tasksOf } from './features/maintenance/index.ts';
import { documentUploadRoutes, packagePages, packageRoutes } from './features/packages/index.ts';
import { planRoutes } from './features/plans/index.ts';
import { galleryUploadRoutes, productPages, productRoutes } from './features/products/index.ts';
import { protectionRoutes } from './features/protection/index.ts';
import { referenceRoutes } from './features/reference/index.ts';
import { shareRoutes } from './features/shares/index.ts';
import { storeRoutes } from './features/stores/index.ts';
import { uploadRoutes } from './features/uploads/index.ts';
import { webhookRoutes } from './features/webhooks/index.ts';

export interface ServeOptions {
  webOnly?: boolean;
  workerOnly?: boolean;
  liveReload?: boolean;
}

export interface Service extends AsyncDisposable {
  routes: AnyElysia;
}

async function webRoutes(app: App, pages: Pages, more: AnyElysia[]): Promise<Routes> {
  const { core, uploads } = app;
  const { auth } = core;
  return {
    streaming: [
      uploadRoutes(core, uploads),
      contentRoutes(core, app.assets, app.contents),
      partRoutes(app.directUploads),
      tusRoutes(core, app.directUploads),
      galleryUploadRoutes(core, app.galleries),
      documentUploadRoutes(core, app.packages),
      oauthRoutes(core, app.tokens),
    ],
    ordinary: [
      await pages.routes(),
      ...more,
      statusRoutes(auth, pages, app.status),
      storeRoutes(core),
      signInPages(auth, pages, app.accounts, app.invitations),
      peopleRoutes(auth, pages, app),
      keyRoutes(core, pages, app.keys),
      appRoutes(auth, pages, app),
      bucketRoutes(auth, pages, app.buckets),
      planRoutes(auth, pages, app.plans),
      webhookRoutes(auth, pages, app.webhooks),
      auditRoutes(auth, pages, app.audit),
      protectionRoutes(auth, pages, app.protection),
      assetRoutes(auth, app.assets, app.trash),
      libraryRoutes(auth, app),
      shareRoutes(auth, pages, app.shares),
      presignRoutes(auth, app.directUploads),
      productRoutes(auth, app.products, app.galleries),
      productPages(auth, pages, app.products, uploads),
      attachmentRoutes(auth, app.attachments, app.tags),
      attachmentPages(auth, pages, app.attachments, app.tags, uploads),
      packageRoutes(auth, app.packages, app.archives),
      packagePages(auth, pages, app.packages, uploads),
      libraryPages(auth, pages, app),
    ],
  };
}

function refuseFiles(): never {
  throw new AppError('not_found', 'not_found', 'This node is a worker, and serves no files.');
}

/** Listens, runs jobs and sweeps until disposed, which waits for the requests under way. */
export async function serve(
  app: App,
  { webOnly, workerOnly, liveReload = false }: ServeOptions = {},
): Promise<Service> {
  const { core } = app;
  const { config, log } = core;
  const metrics = new Metrics(core);
  const pages = new Pages(core, liveReload);
  const health = healthRoutes(core.auth, app.maintenance, metrics, app.operators);
  const reference = referenceRoutes(config.appUrl, pages, () => routes.routes);
  const routes: AnyElysia = workerOnly
    ? createRoot(() => undefined, [], { streaming: [], ordinary: [health] })
    : createRoot(pages.failure, config.allowedOrigins, await webRoutes(app, pages, [health, reference]));
  const listener = await listen(config, log, {
    files: workerOnly ? refuseFiles : deliveryHandler(app.delivery, config.files.path),
    ready: (req) => app.delivery.hot.answer(req),
    app: (request) => routes.fetch(request),
    observe: (answered) => metrics.observe(answered),
    observeReady: (answer) => metrics.observeReady(answer),
  });
  if (!webOnly) await core.jobs.work();
  const schedule = startSchedule(
    core,
    tasksOf(app).filter(({ isLocal }) => isLocal || !webOnly),
  );
  return {
    routes,
    async [Symbol.asyncDispose]() {
      schedule[Symbol.dispose]();
      await listener.close();
      await app.delivery.downloads.flush();
    },
  };
}
