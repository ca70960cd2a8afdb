export { webhookRoutes } from './api.ts';
export { Webhooks } from './service.ts';
