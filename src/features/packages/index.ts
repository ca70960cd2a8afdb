export { documentUploadRoutes, packagePages, packageRoutes } from './api.ts';
export { Archives } from './archives.ts';
export { Packages } from './service.ts';
