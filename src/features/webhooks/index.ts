export { webhookRoutes } from './api.ts';
export { webhookPages } from './page-routes.ts';
export { Webhooks } from './service.ts';
export { addressesFor, checkUrl, pinnedTarget, type Resolve } from './guard.ts';
