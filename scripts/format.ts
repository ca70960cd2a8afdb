// Applies Biome's fixes, and rewrites the manual's list of error codes.
import './error-docs.ts';

const command = [process.execPath, '--bun', 'run', 'biome', 'check', '--write', ...process.argv.slice(2)];
process.exitCode = Bun.spawnSync(command, { stdio: ['ignore', 'inherit', 'inherit'] }).exitCode;
