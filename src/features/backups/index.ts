export { backupCommands } from './commands.ts';
export { BackupFolder } from './folder.ts';
