export { deliveryHandler } from './api.ts';
export { Delivery } from './service.ts';
export { type FileAddress, FileUrls } from './urls.ts';
