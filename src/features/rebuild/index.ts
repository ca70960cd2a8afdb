export { rebuildCommands } from './commands.ts';
export { Rebuild } from './service.ts';
