export { shareRoutes } from './api.ts';
export { Shares } from './service.ts';
