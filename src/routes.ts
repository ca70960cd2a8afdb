import type { AnyElysia } from 'elysia';
import type { App } from './app.ts';
import { listRoutes, originRoutes } from './features/_core/http/index.ts';
import type { Pages } from './features/_core/inertia/index.ts';
import {
  accountPages,
  keyRoutes,
  ownAccountRoutes,
  peopleRoutes,
  signInPages,
} from './features/accounts/index.ts';
import { appPages, appRoutes, oauthRoutes } from './features/apps/index.ts';
import { assetRoutes, linkRoutes } from './features/assets/index.ts';
import { attachmentPages, attachmentRoutes } from './features/attachments/index.ts';
import { auditRoutes } from './features/audit/index.ts';
import { bucketRoutes } from './features/buckets/index.ts';
import { cataloguePages, catalogueRoutes } from './features/catalogue/index.ts';
import { contentRoutes } from './features/contents/index.ts';
import { presignRoutes, TusEndpoint, tusRoutes } from './features/direct-uploads/index.ts';
import { editRoutes } from './features/edits/index.ts';
import { browsingRoutes, folderRoutes, libraryPages, selectionRoutes } from './features/library/index.ts';
import { healthRoutes, type Metrics, statusRoutes } from './features/maintenance/index.ts';
import { packagePages, packageRoutes } from './features/packages/index.ts';
import { planRoutes } from './features/plans/index.ts';
import { presetPages, presetRoutes } from './features/presets/index.ts';
import { galleryRoutes, productPages, productRoutes } from './features/products/index.ts';
import { protectionRoutes } from './features/protection/index.ts';
import { referenceRoutes } from './features/reference/index.ts';
import { s3KeyRoutes } from './features/s3/index.ts';
import { shareRoutes, visitorRoutes } from './features/shares/index.ts';
import { storeRoutes } from './features/stores/index.ts';
import { uploadRoutes } from './features/uploads/index.ts';
import { urlUploadRoutes } from './features/url-uploads/index.ts';
import { webhookPages, webhookRoutes } from './features/webhooks/index.ts';

/** Every feature's routes, in the order in which the API reference lists them. */
export function createRouteGroups(app: App, pages: Pages, metrics: Metrics): AnyElysia[] {
  const { auth, config, ledger } = app.core;
  const groups: AnyElysia[] = [
    uploadRoutes(auth, config.uploads, app.uploads),
    urlUploadRoutes(auth, app.urlUploads),
    presignRoutes(auth, app.directUploads),
    tusRoutes(auth, new TusEndpoint(app.core, app.directUploads)),
    assetRoutes(auth, app),
    selectionRoutes(auth, app.selections),
    browsingRoutes(auth, app.browsing, app.assets),
    protectionRoutes(auth, pages, app.protection),
    contentRoutes(auth, config.uploads, app),
    editRoutes(auth, app.edits),
    linkRoutes(auth, app.assets),
    presetRoutes(auth, app.presets),
    shareRoutes(auth, pages, app.shares),
    folderRoutes(auth, app.folders),
    productRoutes(auth, app.products),
    galleryRoutes(auth, config.uploads, app.galleries),
    catalogueRoutes(auth, app),
    attachmentRoutes(auth, app),
    packageRoutes(auth, config.uploads, app),
    bucketRoutes(auth, pages, app.buckets),
    keyRoutes(auth, app.keys),
    appRoutes(auth, app),
    s3KeyRoutes(auth, app),
    oauthRoutes(auth, config.appUrl, app.tokens),
    peopleRoutes(auth, app),
    ownAccountRoutes(auth, app.accounts),
    planRoutes(auth, pages, app.plans),
    webhookRoutes(auth, app.webhooks),
    auditRoutes(auth, pages, app.audit),
    healthRoutes(auth, metrics, app),
    statusRoutes(auth, pages, app.status),
    storeRoutes(auth, ledger.stores),
    originRoutes(auth, config),
    referenceRoutes(auth, pages, config.appUrl, () => listRoutes(groups)),

    signInPages(auth, pages, app),
    accountPages(auth, pages, app),
    appPages(auth, pages, app),
    attachmentPages(auth, pages, app),
    cataloguePages(auth, pages, app.imageFetches),
    libraryPages(auth, pages, app),
    packagePages(auth, pages, app),
    presetPages(auth, pages, app),
    productPages(auth, pages, app),
    visitorRoutes(auth, pages, config, app.visitors),
    webhookPages(auth, pages, app.webhooks),
  ];
  return groups;
}
