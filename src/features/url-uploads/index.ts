export { urlUploadRoutes } from './api.ts';
export { UrlUploads } from './service.ts';
