export { isShopStaff, shopStaff } from './access.ts';
export { productRoutes } from './api.ts';
export { galleryRoutes } from './assets/api.ts';
export { Galleries, MAX_IMAGES } from './assets/service.ts';
export { noteProduct } from './events.ts';
export { findImportedProducts, insertImportedProducts, updateImportedProduct } from './imports.ts';
export { productPages } from './page-routes.ts';
export { Products } from './service.ts';
export { requireDistinctSku, skuCaseKey } from './sku-case.ts';
