export { protectionRoutes } from './api.ts';
export { protectionCommands } from './commands.ts';
export { Protection } from './service.ts';
