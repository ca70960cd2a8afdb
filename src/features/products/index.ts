export { galleryUploadRoutes, productPages, productRoutes } from './api.ts';
export { Galleries } from './assets/service.ts';
export { Products } from './service.ts';
