export { presignRoutes } from './api.ts';
export { DirectUploads } from './service.ts';
export { tusRoutes } from './tus/api.ts';
export { TusEndpoint } from './tus/endpoint.ts';
