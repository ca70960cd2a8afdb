export { deliveryHandler, fileAnswer } from './api.ts';
export type { ServedFile } from './content.ts';
export { FAVICON_FILES, FAVICON_ZIP, faviconTags } from './favicons.ts';
export { contentHeaders } from './headers.ts';
export { Delivery } from './service.ts';
export { parseTransform } from './transforms/parameters.ts';
export { areaOf, followsFocalPoint } from './transforms/wishes.ts';
export { type FileAddress, FileUrls, fileNameOf, type UrlBuilder } from './urls.ts';
