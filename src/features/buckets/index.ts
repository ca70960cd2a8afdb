export { bucketRoutes } from './api.ts';
export { Buckets } from './service.ts';
