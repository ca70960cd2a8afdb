export { keyRoutes, signInPages, userRoutes } from './api.ts';
export { accountCommands } from './commands.ts';
export { ApiKeys } from './keys.ts';
export { Removal } from './removal.ts';
export { Accounts } from './service.ts';
