export { deliveryHandler } from './api.ts';
export { FAVICON_FILES, FAVICON_ZIP, faviconTags } from './favicons.ts';
export { Delivery } from './service.ts';
export { parseTransform } from './transforms/parameters.ts';
export { areaOf, followsFocalPoint } from './transforms/wishes.ts';
export { type FileAddress, FileUrls, fileNameOf } from './urls.ts';
