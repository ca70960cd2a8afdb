import { createProgram } from './cli.ts';
import { AppError } from './features/_core/errors.ts';

try {
  await createProgram(process.env).parseAsync();
} catch (error) {
  console.error(error instanceof AppError ? error.message.replace(/^/gm, 'stowage: ') : error);
  process.exitCode = 1;
}
// Kept-alive connections to a store would hold the process open.
process.exit();
