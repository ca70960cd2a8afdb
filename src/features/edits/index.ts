export { editRoutes } from './api.ts';
export { Edits } from './service.ts';
