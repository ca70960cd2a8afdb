export { presetRoutes } from './api.ts';
export { presetPages } from './page-routes.ts';
export { Presets } from './service.ts';
