export { referenceRoutes } from './api.ts';
