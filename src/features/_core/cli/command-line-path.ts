import { resolve } from 'node:path';

/**
 * Resolves a path against the folder in which the user typed the command, since `npm run` changes to the
 * project's folder.
 */
export function resolveCommandLinePath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '', path);
}
