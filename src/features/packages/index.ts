export { packageRoutes } from './api.ts';
export { Archives } from './archives.ts';
export { packagePages } from './page-routes.ts';
export { Packages } from './service.ts';
