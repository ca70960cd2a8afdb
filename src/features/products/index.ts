export { productRoutes } from './api.ts';
export { galleryRoutes } from './assets/api.ts';
export { Galleries } from './assets/service.ts';
export { productPages } from './page-routes.ts';
export { Products } from './service.ts';
