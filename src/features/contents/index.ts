export { contentRoutes } from './api.ts';
export { Contents } from './service.ts';
