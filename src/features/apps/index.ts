export { appRoutes } from './api.ts';
export { oauthRoutes } from './oauth/api.ts';
export { appPages } from './page-routes.ts';
export { Apps } from './service.ts';
export { Tokens } from './tokens.ts';
