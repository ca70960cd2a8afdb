export { webhookRoutes } from './api.ts';
export { webhookPages } from './page-routes.ts';
export { Webhooks } from './service.ts';
