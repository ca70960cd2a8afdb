export { attachmentPages, attachmentRoutes } from './api.ts';
export { Attachments } from './service.ts';
export { Tags } from './tags.ts';
