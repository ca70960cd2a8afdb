import { createProgram } from './cli.ts';
import { loadUtf16EnvFiles } from './features/_core/config/index.ts';
import { AppError } from './features/_core/errors.ts';

try {
  loadUtf16EnvFiles(process.env, process.execArgv);
  await createProgram(process.env).parseAsync();
} catch (error) {
  // What the system refused, such as a folder that cannot be written, needs no stack either.
  const isPlain = error instanceof AppError || (error instanceof Error && 'syscall' in error);
  console.error(isPlain ? error.message.replace(/^/gm, 'stowage: ') : error);
  process.exitCode ||= 1;
}
// Kept-alive connections to a store would hold the process open.
process.exit();
