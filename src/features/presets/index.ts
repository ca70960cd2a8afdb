export { presetRoutes } from './api.ts';
export { Presets } from './service.ts';
