export { keyRoutes, signInPages } from './api.ts';
export { accountCommands } from './commands.ts';
export { ApiKeys } from './keys.ts';
export { Accounts } from './service.ts';
