export { chooseOwner, exchangeCommands } from './commands.ts';
