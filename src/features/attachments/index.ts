export { attachmentRoutes } from './api.ts';
export { attachmentPages } from './page-routes.ts';
export { Attachments } from './service.ts';
export { Tags } from './tags.ts';
