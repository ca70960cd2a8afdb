export { backupCommands } from './commands.ts';
export { BackupFolder, isBadCopy } from './folder.ts';
