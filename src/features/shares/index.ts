export { shareRoutes } from './api.ts';
export { followFolderChange } from './folder-changes.ts';
export { Shares } from './service.ts';
export { createVisitorServices, type VisitorServices } from './visitors/index.ts';
export { visitorRoutes } from './visitors/routes.ts';
