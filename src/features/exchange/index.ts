export { exchangeCommands } from './commands.ts';
