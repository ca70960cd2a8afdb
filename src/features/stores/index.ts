export { adviceForStep, findWrongSetting } from './advice.ts';
export { storeRoutes } from './api.ts';
export { storeCommands } from './commands.ts';
