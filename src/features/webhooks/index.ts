export { webhookRoutes } from './api.ts';
export { addressesFor, checkUrl, pinnedTarget, type Resolve } from './guard.ts';
export { webhookPages } from './page-routes.ts';
export { Webhooks } from './service.ts';
