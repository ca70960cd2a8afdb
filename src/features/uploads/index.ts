export { libraryPages, uploadRoutes } from './api.ts';
export { optionFields, optionsOf, parseOptions } from './request.ts';
export { Uploads } from './service.ts';
