export { fileHandler } from './api.ts';
export type { ServedFile } from './content.ts';
export { FAVICON_FILES, FAVICON_ZIP, faviconTags } from './favicons.ts';
export { contentHeaders, isPassiveType } from './headers.ts';
export { fileResponse } from './response.ts';
export { Delivery } from './service.ts';
export { parseTransform } from './transforms/parameters.ts';
export { followsFocalPoint, parseCropArea } from './transforms/spec.ts';
export { type FileAddress, FileUrls, renditionFileName, type UrlBuilder } from './urls.ts';
