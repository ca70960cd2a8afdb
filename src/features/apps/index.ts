export { appRoutes, oauthRoutes } from './api.ts';
export { Apps } from './service.ts';
export { Tokens } from './tokens.ts';
