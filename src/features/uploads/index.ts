export { libraryPages, uploadRoutes } from './api.ts';
export { Uploads } from './service.ts';
